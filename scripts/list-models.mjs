// Asks the compiled crate for its models and defaults, so that the package's types and the page have none of their own.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

/** @param {string} generated The folder of the bindings. */
export async function listModels(generated) {
  const bindings = await import(pathToFileURL(join(generated, "bindings.js")).href);
  bindings.initSync({ module: readFileSync(join(generated, "bindings_bg.wasm")) });
  const byName = Object.fromEntries(
    bindings.models().map((/** @type {{ name: string }} */ model) => [model.name, model]),
  );
  const [boundaryAngle, least, most, largestHole] = bindings.mapDefaults();
  const constants = {
    MODELS: byName,
    MAP_DEFAULTS: { boundaryAngle, largestHole },
    BOUNDARY_ANGLES: [least, most],
  };
  const declarations = Object.entries(constants).map(
    ([name, value]) => `export const ${name} = ${JSON.stringify(value, null, 2)} as const;\n`,
  );
  writeFileSync(join(generated, "models.ts"), declarations.join(""));
}
