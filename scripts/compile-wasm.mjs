// Compiles the Rust to www/generated/.
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { listModels } from "./list-models.mjs";
import { WASM_TARGET } from "./setup.mjs";
import { packageCommand, root, run, runBeside, say } from "./shell.mjs";
import { setUpWasmBindgen } from "./tools.mjs";

const generated = join(root, "www", "generated");

/** Each module's crate, the name of its files in www/generated/, and its name in dist/. */
export const MODULES = [
  { crate: "relaxed-denoise-wasm", name: "bindings", published: "relaxed-denoise.wasm" },
  { crate: "relaxed-denoise-wasm-solvers", name: "solvers", published: "relaxed-denoise-solvers.wasm" },
  { crate: "relaxed-denoise-wasm-scanner", name: "scanner", published: "relaxed-denoise-scanner.wasm" },
];

/** @param {string} name */
export function moduleFile(name) {
  return join(generated, `${name}_bg.wasm`);
}

export async function compileWasm() {
  say("Compiling to WebAssembly");
  run("cargo", ["fetch", "--quiet", "--locked", "--target", WASM_TARGET]);
  const packages = MODULES.flatMap(({ crate }) => ["-p", crate]);
  const compiling = runBeside(
    "cargo",
    ["build", "--release", "--locked", ...packages, "--target", WASM_TARGET],
    {
      env: releaseEnvironment(),
    },
  );
  // If wasm-bindgen has to be compiled too, that fills the stretches in which Cargo uses only one core.
  setUpWasmBindgen();
  await compiling;
  const changes = await Promise.all(MODULES.map(bindAndOptimise));
  if (changes.includes(true) || !existsSync(join(generated, "models.ts"))) await listModels(generated);
}

/** Panic messages name source files, and should not say where the builder keeps them. */
export function releaseEnvironment() {
  const sources = join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "registry", "src");
  const registries = existsSync(sources)
    ? readdirSync(sources).map((registry) => join(sources, registry))
    : [];
  const flags = [homedir(), ...registries].map((folder) => `--remap-path-prefix=${folder}=`);
  return { ...process.env, CARGO_ENCODED_RUSTFLAGS: [...rustFlags(), ...flags].join("\x1f") };
}

/**
 * Says whether the module had changed.
 * @param {{ crate: string, name: string }} module
 */
async function bindAndOptimise({ crate, name }) {
  const target = resolve(root, process.env.CARGO_TARGET_DIR ?? "target");
  const compiled = join(target, WASM_TARGET, "release", `${crate.replaceAll("-", "_")}.wasm`);
  const digest = createHash("sha256")
    .update(readFileSync(compiled))
    .update(readFileSync(new URL(import.meta.url)))
    .update(readFileSync(join(root, "node_modules", "binaryen", "package.json")))
    .digest("hex");
  if (isMadeFrom(moduleFile(name), digest)) return false;

  const options = [
    "--target",
    "web",
    "--omit-default-module-path",
    "--out-name",
    name,
    "--out-dir",
    generated,
  ];
  await runBeside("wasm-bindgen", [...options, compiled]);
  // wasm-opt is slow, so its result is kept with Cargo's own, where another checkout of the same code may find it too.
  const optimised = compiled.replace(/wasm$/, "optimised.wasm");
  if (!isMadeFrom(optimised, digest)) {
    await runBeside(packageCommand("wasm-opt"), [...passesFor(name), moduleFile(name), "-o", optimised]);
    writeFileSync(stampOf(optimised), digest);
  }
  copyFileSync(optimised, moduleFile(name));
  writeFileSync(stampOf(moduleFile(name)), digest);
  return true;
}

/** @param {string} file */
function stampOf(file) {
  return `${file}.sha256`;
}

/**
 * @param {string} file
 * @param {string} digest
 */
function isMadeFrom(file, digest) {
  return existsSync(file) && existsSync(stampOf(file)) && readFileSync(stampOf(file), "utf8") === digest;
}

/** @param {string} name */
function passesFor(name) {
  // Like functions side by side compress better, and inlining would undo that.
  return [
    "-Oz",
    "--one-caller-inline-max-function-size=0",
    "--reorder-functions-by-name",
    "--strip-debug",
    "--strip-producers",
    // These save another 1%, which matters only in the module that a lab waits for. Memory starts as zeros, and its
    // lowest kilobyte is the far end of the stack, which only an overflow would reach.
    ...(name === "solvers" ? ["-Oz", "--low-memory-unused", "--zero-filled-memory"] : []),
  ];
}

/** Ours, and then the user's. Left to itself, Cargo would take only theirs and drop SIMD. */
export function rustFlags() {
  const ours = /^rustflags = (.*)$/m.exec(readFileSync(join(root, ".cargo", "config.toml"), "utf8"))?.[1];
  const { CARGO_ENCODED_RUSTFLAGS, RUSTFLAGS = "" } = process.env;
  const theirs = CARGO_ENCODED_RUSTFLAGS?.split("\x1f") ?? RUSTFLAGS.split(/\s+/);
  return [...JSON.parse(ours ?? "[]"), ...theirs.filter(Boolean)];
}
