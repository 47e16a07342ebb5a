// The Rust tools that the build and the tests run. They go to a per-user cache, so a fresh clone finds them again.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { ask, executable, fail, root, run, say } from "./shell.mjs";

export const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "relaxed-denoise");
const RELEASES = "https://github.com/wasm-bindgen/wasm-bindgen/releases/download";
/** @type {Record<string, string>} */
const PREBUILT = {
  "linux x64": "x86_64-unknown-linux-musl",
  "linux arm64": "aarch64-unknown-linux-gnu",
  "darwin x64": "x86_64-apple-darwin",
  "darwin arm64": "aarch64-apple-darwin",
  "win32 x64": "x86_64-pc-windows-msvc",
};

/** Its version must be the library's exactly. Compiling it is the last resort. */
export function setUpWasmBindgen() {
  const version = lockedVersion("wasm-bindgen");
  /** @param {string} program */
  const matches = (program) => ask(program, ["--version"])?.split(" ")[1] === version;
  if (matches("wasm-bindgen")) return;
  const [folder, target] = [
    join(cache, `wasm-bindgen-cli-${version}`),
    PREBUILT[`${process.platform} ${process.arch}`],
  ];
  if (target && !existsSync(join(folder, "bin"))) {
    const name = `wasm-bindgen-${version}-${target}`;
    const [archive, unpacked] = [join(folder, `${name}.tar.gz`), join(folder, name)];
    mkdirSync(folder, { recursive: true });
    ask("curl", [
      "-fsSL",
      "--connect-timeout",
      "10",
      "--max-time",
      "120",
      "-o",
      archive,
      `${RELEASES}/${version}/${name}.tar.gz`,
    ]);
    ask("tar", ["-xzf", archive, "-C", folder]);
    if (matches(executable(unpacked, "wasm-bindgen"))) renameSync(unpacked, join(folder, "bin"));
    for (const path of [archive, unpacked]) rmSync(path, { recursive: true, force: true });
  }
  installCargoTool("wasm-bindgen-cli", "wasm-bindgen", version, []);
}

/**
 * Puts the tool on the PATH, and gives its path.
 * @param {string} crate
 * @param {string} program
 * @param {string} version
 * @param {string[]} flags
 */
export function installCargoTool(crate, program, version, flags) {
  const folder = join(cache, `${crate}-${version}`);
  const path = executable(join(folder, "bin"), program);
  if (!existsSync(path)) {
    say(`Installing ${crate} ${version} into ${folder}, which takes a few minutes`);
    // Unoptimised tools compile in half the time and are quick enough.
    run("cargo", ["install", "--quiet", "--debug", ...flags, crate, "--version", version, "--root", folder]);
  }
  process.env.PATH = `${join(folder, "bin")}${delimiter}${process.env.PATH}`;
  return path;
}

/** @param {string} crate */
function lockedVersion(crate) {
  const entry = new RegExp(`name = "${crate}"\\s+version = "([^"]+)"`);
  return (
    entry.exec(readFileSync(join(root, "Cargo.lock"), "utf8"))?.[1] ?? fail(`Cargo.lock has no ${crate}.`)
  );
}
