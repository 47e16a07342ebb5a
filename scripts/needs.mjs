// What the commands need, apart from browsers and wasm-bindgen. Tools stay in the project, unless TOOLS names a folder.
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { systemPackage } from "./setup.mjs";
import { ask, executable, fail, root, run, runBeside, which } from "./shell.mjs";

/** @typedef {import("./setup.mjs").Need} Need */

export const WASM_TARGET = "wasm32-unknown-unknown";
export const tools = resolve(root, process.env.TOOLS ?? ".tools");
/** Cargo's own folder. */
export const target = resolve(root, process.env.CARGO_TARGET_DIR ?? "target");

/** @type {Need[]} */
export const RUST = [
  {
    what: "stable Rust, with rustup",
    isMet: () =>
      which("cargo")
        ? ask("rustc", ["-V"])
        : fail("Please install rustup (https://rustup.rs), then run this again."),
    install: () => run("rustup", ["default", "stable"]),
  },
  systemPackage("build-essential", () => process.platform !== "linux" || which("cc")),
];

/** @type {Need} */
export const RUST_FOR_WASM = {
  what: `Rust's target ${WASM_TARGET}, with rustup`,
  isMet: () => existsSync(ask("rustc", ["--print", "target-libdir", "--target", WASM_TARGET]) ?? ""),
  install: () => run("rustup", ["target", "add", WASM_TARGET]),
};

/** @type {Need} */
export const RUST_LINTERS = {
  what: "clippy and rustfmt, with rustup",
  isMet: () => ask("cargo", ["clippy", "--version"]) && ask("cargo", ["fmt", "--version"]),
  install: () => run("rustup", ["component", "add", "clippy", "rustfmt"]),
};

/** @type {Need} */
export const NODE_PACKAGES = {
  what: "the npm packages, into node_modules",
  isMet() {
    const [record, lock] = [
      join(root, "node_modules", ".package-lock.json"),
      join(root, "package-lock.json"),
    ];
    // npm runs `prepare` right after installing them itself.
    const isPreparing = process.env.npm_lifecycle_event === "prepare";
    return existsSync(record) && (isPreparing || statSync(record).mtimeMs >= statSync(lock).mtimeMs);
  },
  install: () => runBeside("npm", ["ci", "--ignore-scripts", "--include=dev"], { stdio: ["ignore", 2, 2] }),
};

/**
 * Its folder is put on the PATH.
 * @param {string} crate
 * @param {string} version
 * @param {string[]} flags
 * @returns {Need & { folder: string }}
 */
export function cargoTool(crate, version, flags = ["--locked"]) {
  const folder = join(tools, `${crate}-${version}`);
  process.env.PATH = `${join(folder, "bin")}${delimiter}${process.env.PATH}`;
  return {
    folder,
    what: `${crate} ${version}, compiled into ${folder}`,
    isMet: () => existsSync(join(folder, "bin")),
    // Unoptimised tools compile in half the time and are quick enough.
    install: () =>
      runBeside("cargo", [
        "install",
        "--quiet",
        "--debug",
        ...flags,
        `${crate}@${version}`,
        "--root",
        folder,
      ]),
  };
}

/** Debian's Python cannot make an environment until a further package is installed. */
function systemPython() {
  return [which("python3"), which("python")].find(
    (path) => path && ask(path, ["-c", "import ensurepip"]) === "",
  );
}

/**
 * A Python that has the packages of a file.
 * @param {string} name
 * @param {string} requirements The file's path, from the project's root.
 * @returns {{ python: string, needs: Need[] }}
 */
export function pythonWith(name, requirements) {
  const folder = join(tools, `python-${name}`);
  const python = executable(join(folder, process.platform === "win32" ? "Scripts" : "bin"), "python");
  const [wanted, stamp] = [readFileSync(join(root, requirements), "utf8"), join(folder, "installed.txt")];
  const packages = {
    what: `the Python packages of ${requirements}, into ${folder}`,
    isMet: () => existsSync(python) && existsSync(stamp) && readFileSync(stamp, "utf8") === wanted,
    async install() {
      await runBeside(systemPython() ?? "python3", ["-m", "venv", "--clear", folder]);
      await runBeside(python, [...PIP_INSTALL, "-r", requirements]);
      writeFileSync(stamp, wanted);
    },
  };
  return { python, needs: [systemPackage("python3-venv", systemPython), packages] };
}

const PIP_INSTALL = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"];

/** It has the Python linters, and what the tests of the Python package need. */
export const TEST_PYTHON = pythonWith("tests", "tests/python/requirements.txt");

/** Builds our own package from the checkout, and installs it. @param {string} python */
export function installPackage(python) {
  return runBeside(python, [...PIP_INSTALL, "--force-reinstall", "--no-deps", "."]);
}
