// Compiles the Rust to www/generated/.
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { listModels } from "./list-models.mjs";
import { NODE_PACKAGES, RUST, RUST_FOR_WASM, target, WASM_TARGET } from "./needs.mjs";
import { packageCommand, root, run, runBeside, say } from "./shell.mjs";
import { bind, WASM_BINDGEN } from "./wasm-bindgen.mjs";

export const BUILD_NEEDS = [...RUST, RUST_FOR_WASM, NODE_PACKAGES, WASM_BINDGEN];
const generated = join(root, "www", "generated");

export const WHOLE = "relaxed-denoise-wasm";
/** Each module's crate, the name of its files in www/generated/, and its name in dist/. */
export const MODULES = [
  { crate: WHOLE, name: "bindings", published: "relaxed-denoise.wasm" },
  { crate: "relaxed-denoise-wasm-solvers", name: "solvers", published: "relaxed-denoise-solvers.wasm" },
  { crate: "relaxed-denoise-wasm-scanner", name: "scanner", published: "relaxed-denoise-scanner.wasm" },
];

/** @param {string} name */
export function moduleFile(name) {
  return join(generated, `${name}_bg.wasm`);
}

/** @param {Promise<unknown>} toolsAreReady Cargo need not wait for them. */
export async function compileWasm(toolsAreReady) {
  await Promise.all([
    compile(
      MODULES.map(({ crate }) => crate),
      "release",
    ),
    toolsAreReady,
  ]);
  const changes = await Promise.all(MODULES.map(bindAndOptimise));
  if (changes.includes(true) || !existsSync(join(generated, "models.ts"))) await listModels(generated);
}

/**
 * The quickest way to a page that works. The whole module stands in for the smaller ones, and nothing is made small.
 * @param {Promise<unknown>} toolsAreReady
 */
export async function compileDraft(toolsAreReady) {
  await Promise.all([compile([WHOLE], "draft"), toolsAreReady]);
  await bind(compiledFile(WHOLE, "draft"), generated, "bindings");
  for (const name of ["solvers", "scanner"])
    for (const ending of [".js", ".d.ts", "_bg.wasm"])
      copyFileSync(join(generated, `bindings${ending}`), join(generated, `${name}${ending}`));
  await listModels(generated);
}

export function wasEverOptimised() {
  return MODULES.some(({ name }) => existsSync(stampOf(moduleFile(name))));
}

/**
 * @param {string[]} crates
 * @param {string} profile
 */
function compile(crates, profile) {
  say("Compiling to WebAssembly");
  run("cargo", ["fetch", "--quiet", "--locked", "--target", WASM_TARGET]);
  const packages = crates.flatMap((crate) => ["-p", crate]);
  return runBeside(
    "cargo",
    ["build", "--profile", profile, "--locked", ...packages, "--target", WASM_TARGET],
    { env: releaseEnvironment() },
  );
}

/**
 * @param {string} crate
 * @param {string} profile
 */
function compiledFile(crate, profile) {
  return join(target, WASM_TARGET, profile, `${crate.replaceAll("-", "_")}.wasm`);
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
  const compiled = compiledFile(crate, "release");
  const digest = createHash("sha256")
    .update(readFileSync(compiled))
    .update(readFileSync(new URL(import.meta.url)))
    .update(readFileSync(join(root, "node_modules", "binaryen", "package.json")))
    .digest("hex");
  if (isMadeFrom(moduleFile(name), digest)) return false;

  await bind(compiled, generated, name);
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
