// Compiles the Rust to www/generated/.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { listModels } from "./list-models.mjs";
import { writeQrModule } from "./qr-module.mjs";
import { WASM_TARGET } from "./setup.mjs";
import { root, run, runPackage, say } from "./shell.mjs";

const generated = join(root, "www", "generated");
export const wasmFile = join(generated, "bindings_bg.wasm");
export const qrWasmFile = join(generated, "qr.wasm");

export async function compileWasm() {
  say("Compiling to WebAssembly");
  // Panic messages name source files, and should not say where the builder keeps them.
  const sources = join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "registry", "src");
  run("cargo", ["fetch", "--quiet", "--locked", "--target", WASM_TARGET]);
  const folders = [
    homedir(),
    ...(existsSync(sources) ? readdirSync(sources).map((registry) => join(sources, registry)) : []),
  ];
  const flags = folders.map((folder) => `--remap-path-prefix=${folder}=`);
  run("cargo", ["build", "--release", "--locked", "-p", "relaxed-denoise-wasm", "--target", WASM_TARGET], {
    env: { ...process.env, CARGO_ENCODED_RUSTFLAGS: [...rustFlags(), ...flags].join("\x1f") },
  });
  const compiled = resolve(
    root,
    process.env.CARGO_TARGET_DIR ?? "target",
    WASM_TARGET,
    "release",
    "relaxed_denoise_wasm.wasm",
  );

  // wasm-opt is slow, so it runs only when its input or these scripts have changed.
  const digest = createHash("sha256")
    .update(readFileSync(compiled))
    .update(readFileSync(new URL(import.meta.url)))
    .update(readFileSync(new URL("qr-module.mjs", import.meta.url)))
    .digest("hex");
  const stamp = join(generated, "source.sha256");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  const options = [
    "--target",
    "web",
    "--omit-default-module-path",
    "--out-name",
    "bindings",
    "--out-dir",
    generated,
  ];
  run("wasm-bindgen", [...options, compiled]);
  // Like functions side by side compress better, and inlining would undo that.
  const passes = [
    "-Oz",
    "--one-caller-inline-max-function-size=0",
    "--reorder-functions-by-name",
    "--strip-debug",
    "--strip-producers",
  ];
  runPackage("wasm-opt", [...passes, wasmFile, "-o", wasmFile]);
  writeQrModule(wasmFile, qrWasmFile);
  await listModels(generated);
  writeFileSync(stamp, digest);
}

/** Ours, and then the user's. Left to itself, Cargo would take only theirs and drop SIMD. */
export function rustFlags() {
  const ours = /^rustflags = (.*)$/m.exec(readFileSync(join(root, ".cargo", "config.toml"), "utf8"))?.[1];
  const { CARGO_ENCODED_RUSTFLAGS, RUSTFLAGS = "" } = process.env;
  const theirs = CARGO_ENCODED_RUSTFLAGS?.split("\x1f") ?? RUSTFLAGS.split(/\s+/);
  return [...JSON.parse(ours ?? "[]"), ...theirs.filter(Boolean)];
}
