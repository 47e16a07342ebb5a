// Asks the compiled crate for its models, so that the package's types and the page have no list of their own.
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
  writeFileSync(
    join(generated, "models.ts"),
    `export const MODELS = ${JSON.stringify(byName, null, 2)} as const;\n`,
  );
}
