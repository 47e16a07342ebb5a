// Gets wasm-bindgen, whose version must be the library's exactly. Compiling it is the last resort.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { cargoTool, target } from "./needs.mjs";
import { ask, executable, root, runBeside, say } from "./shell.mjs";

const VERSION =
  /name = "wasm-bindgen"\s+version = "([^"]+)"/.exec(readFileSync(join(root, "Cargo.lock"), "utf8"))?.[1] ??
  "";
/**
 * Each machine's archive among the makers' releases, and its SHA-256. After a change of version the sums no longer
 * match, and the tool is compiled until they are brought up to date.
 * @type {Record<string, [target: string, checksum: string]>}
 */
export const ARCHIVES = {
  "linux x64": [
    "x86_64-unknown-linux-musl",
    "9687f3bb551b9f66f37ed32a40d7913a00f7962db653054e56857bc306c3227f",
  ],
  "linux arm64": [
    "aarch64-unknown-linux-musl",
    "99ffc93ce80081b91632e2b539b782821a8f3439ab0fddc645287462b2f55d3d",
  ],
  "darwin x64": ["x86_64-apple-darwin", "eb209c115b7cb95832423c1aa3f4d06d6c53f63ef74fc4b6fb79ef0b2eea5f10"],
  "darwin arm64": [
    "aarch64-apple-darwin",
    "b90ddb9357f584b1af897d58ad77e4cce2b48fc17e2a967bc249a87f72809444",
  ],
  "win32 x64": ["x86_64-pc-windows-msvc", "844d23f1b56097549b936dd2e0d561fadebc1e8c9e985d5068b6b919654104ad"],
};

const whole = cargoTool("wasm-bindgen-cli", VERSION, []);
/** It has only the one command that a build needs, and compiles in a third of the time. */
const standIn = executable(join(whole.folder, "stand-in", "bin"), "relaxed-denoise-bindgen");
const isOnThePath = () => ask("wasm-bindgen", ["--version"])?.split(" ")[1] === VERSION;
const what = `wasm-bindgen ${VERSION}, downloaded from its makers or else compiled, into ${whole.folder}`;

/** With its runner of tests. @type {import("./setup.mjs").Need} */
export const WASM_BINDGEN_FOR_TESTS = {
  what,
  isMet: isOnThePath,
  install: () => (download() ? undefined : whole.install?.()),
};

/** @type {import("./setup.mjs").Need} */
export const WASM_BINDGEN = {
  what,
  isMet: () => isOnThePath() || existsSync(standIn),
  async install() {
    if (download()) return;
    const unoptimised = [
      "--debug",
      "--config",
      "profile.dev.opt-level=0",
      "--target-dir",
      join(target, "bindgen"),
    ];
    const folders = ["--path", "crates/bindgen", "--root", join(whole.folder, "stand-in")];
    await runBeside("cargo", ["install", "--quiet", "--locked", ...unoptimised, ...folders]);
  },
};

/**
 * Writes a module's JavaScript and types, and the module that goes with them.
 * @param {string} compiled
 * @param {string} folder
 * @param {string} name
 */
export function bind(compiled, folder, name) {
  const options = ["--target", "web", "--omit-default-module-path", "--out-dir", folder, "--out-name", name];
  return isOnThePath()
    ? runBeside("wasm-bindgen", [...options, compiled])
    : runBeside(standIn, [compiled, folder, name]);
}

/** Says whether that worked. */
function download() {
  const [machine, pinned] = ARCHIVES[`${process.platform} ${process.arch}`] ?? [];
  if (!machine) return false;
  const name = `wasm-bindgen-${VERSION}-${machine}`;
  const [archive, unpacked] = [join(whole.folder, `${name}.tar.gz`), join(whole.folder, name)];
  const address = `https://github.com/wasm-bindgen/wasm-bindgen/releases/download/${VERSION}/${name}.tar.gz`;
  mkdirSync(whole.folder, { recursive: true });
  ask("curl", ["-fsSL", "--connect-timeout", "10", "--max-time", "120", "-o", archive, address]);
  const checksum = existsSync(archive) && createHash("sha256").update(readFileSync(archive)).digest("hex");
  if (checksum === pinned) ask("tar", ["-xzf", archive, "-C", whole.folder]);
  else if (checksum) say(`${name}.tar.gz does not have the pinned checksum, and is not used`);
  const works = ask(executable(unpacked, "wasm-bindgen"), ["--version"]) !== undefined;
  if (works) renameSync(unpacked, join(whole.folder, "bin"));
  for (const path of [archive, unpacked]) rmSync(path, { recursive: true, force: true });
  return works;
}
