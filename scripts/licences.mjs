// Gathers the licence notices of the code that is bundled with ours.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { WHOLE } from "./compile-wasm.mjs";
import { WASM_TARGET } from "./needs.mjs";
import { fail, root } from "./shell.mjs";

/** A package with its notice, as Vite lists it. @typedef {{ name: string, version: string, identifier?: string, text?: string }} Bundled */

/** pip builds the wheel without Node, so its notices are kept in the repository. */
const PYTHON_LICENCES = join(root, "crates", "python", "THIRD-PARTY-LICENCES.txt");
const PYTHON_TARGETS = ["x86_64-unknown-linux-gnu", "aarch64-apple-darwin", "x86_64-pc-windows-msvc"];
const LICENCE_FILE = /^(licen[cs]e|copying|copyright|notice)/i;
const RULE = "=".repeat(100);

/** @param {Bundled[]} npmPackages */
export function licencesOfTheSite(npmPackages) {
  const font = join(root, "node_modules", "@fontsource", "stix-two-math", "LICENSE");
  const stix = {
    name: "STIX Two Math",
    version: "(a subset, in the lesson)",
    identifier: "OFL-1.1",
    text: read(font),
  };
  return notices([...npmPackages, stix, ...cratesIn(WHOLE, [WASM_TARGET])]);
}

export function writePythonLicences() {
  writeFileSync(PYTHON_LICENCES, licencesOfTheWheel());
}

export function checkPythonLicences() {
  if (read(PYTHON_LICENCES) !== licencesOfTheWheel().trim())
    fail(`${PYTHON_LICENCES} is out of date. \`npm run format\` writes it again.`);
}

function licencesOfTheWheel() {
  return notices(cratesIn("relaxed-denoise-python", PYTHON_TARGETS));
}

/**
 * One entry for each licence file of the crates that are linked into ours. Macros and build scripts are not.
 * @param {string} crate
 * @param {string[]} targets
 * @returns {Bundled[]}
 */
function cratesIn(crate, targets) {
  /** @type {(command: string, targetFlag: string, ...args: string[]) => string} */
  const cargo = (command, targetFlag, ...args) =>
    execFileSync(
      "cargo",
      [command, "--quiet", "--locked", ...targets.flatMap((target) => [targetFlag, target]), ...args],
      {
        cwd: root,
        encoding: "utf8",
        maxBuffer: 2 ** 28,
      },
    );
  const tree = cargo("tree", "--target", "-p", crate, "--edges", "normal,no-proc-macro", "--prefix", "none");
  const linked = new Set(tree.match(/^\S+ v\S+/gm));
  /** @type {{ name: string, version: string, license: string, authors: string[], source: unknown, manifest_path: string }[]} */
  const packages = JSON.parse(cargo("metadata", "--filter-platform", "--format-version", "1")).packages;
  return packages
    .filter(({ name, version, source }) => source && linked.has(`${name} v${version}`))
    .flatMap(({ name, version, license, authors, manifest_path }) => {
      const folder = dirname(manifest_path);
      const files = readdirSync(folder, { withFileTypes: true }).filter(
        (file) => file.isFile() && LICENCE_FILE.test(file.name),
      );
      const names = files.map((file) => file.name).sort();
      // Where we may choose between the two, we take the shorter MIT licence.
      const mayChoose =
        /MIT( OR |\/)Apache|Apache-2.0( OR |\/)MIT/.test(license) && names.some((file) => /MIT/i.test(file));
      const texts = names
        .filter((file) => !(mayChoose && /APACHE/i.test(file)))
        .map((file) => read(join(folder, file)));
      const credit = `It is by ${authors.join(", ") || "its contributors"}, and comes without a licence file.`;
      if (texts.length === 0 && !license.includes("Apache-2.0"))
        fail(`The crate ${name} has no licence file.`);
      const bare = [`${credit} We use it under the Apache License, whose text is above.`];
      return (texts.length > 0 ? texts : bare).map((text) => ({ name, version, identifier: license, text }));
    });
}

/**
 * Our own licences come first. Texts that differ only in their spacing stand once, under all of their packages.
 * @param {Bundled[]} packages
 */
function notices(packages) {
  const ours = { name: "relaxed-denoise", version: "", identifier: "MIT OR Apache-2.0" };
  const standard = { ...ours, name: "Rust's standard library, by the Rust Project Developers" };
  const [mit, apache] = ["MIT", "APACHE"].map((name) => read(join(root, `LICENSE-${name}`)));
  const all = [{ ...ours, text: mit }, { ...ours, text: apache }, { ...standard, text: apache }, ...packages];
  /** @type {Map<string, { names: Set<string>, text: string }>} */
  const sections = new Map();
  for (const { name, version, identifier, text } of all) {
    if (!text) fail(`The package ${name} has no licence file.`);
    const key = text.replace(/\s+/g, " ").trim();
    const section = sections.get(key) ?? { names: new Set(), text: text.trim() };
    section.names.add(`${name} ${version} (${identifier})`.replace("  ", " "));
    sections.set(key, section);
  }
  const parts = [...sections.values()].map(({ names, text }) =>
    [RULE, ...names, RULE, "", text, ""].join("\n"),
  );
  return [
    "These are the licences of relaxed-denoise, and of the code that is bundled with it.\n",
    ...parts,
  ].join("\n");
}

/** @param {string} file */
function read(file) {
  return readFileSync(file, "utf8").replaceAll("\r\n", "\n").trim();
}
