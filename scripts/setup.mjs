// Installs what is missing. Compiled tools go to a per-user cache, so a fresh clone finds them again.
import { existsSync, readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { ask, executable, fail, root, run, say, which } from "./shell.mjs";

export const WASM_TARGET = "wasm32-unknown-unknown";
export const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "relaxed-denoise");
const DEBIAN_TOOLCHAIN = "debian-wasm";
const isRoot = process.getuid?.() === 0;

export function setUpBuild() {
  installNodePackages();
  if (process.platform === "linux" && !which("cc")) installSystemPackages(["build-essential"]);
  selectRustToolchain();
  installCargoTool("wasm-bindgen-cli", "wasm-bindgen", lockedVersion("wasm-bindgen"), []);
}

/** Gives the paths of the browsers and their drivers. */
export function setUpTests() {
  setUpBuild();
  if (!ask("cargo", ["clippy", "--version"]) || !ask("cargo", ["fmt", "--version"])) {
    say("Installing clippy and rustfmt");
    run("rustup", ["component", "add", "clippy", "rustfmt"]);
  }
  installCargoTool("wasm-pack", "wasm-pack", "0.15.1", ["--locked"]);
  const geckodriver =
    process.env.GECKODRIVER ??
    which("geckodriver") ??
    installCargoTool("geckodriver", "geckodriver", "0.37.1", ["--locked"]);
  process.env.GECKODRIVER = geckodriver;
  return {
    chromium: setUpChromium(),
    chromedriver: findOrInstall("CHROMEDRIVER", ["chromedriver"], "chromium-driver"),
    firefox: findOrInstall("FIREFOX", ["firefox", "firefox-esr"], "firefox-esr"),
    geckodriver,
  };
}

export function setUpChromium() {
  return findOrInstall("CHROMIUM", ["chromium", "chromium-browser", "google-chrome"], "chromium");
}

/** @param {string[]} packages */
export function installSystemPackages(packages) {
  const install = ["install", "-y", "-qq", "--no-install-recommends", ...packages];
  if (!which("apt-get")) fail(`Please install ${packages.join(" and ")}, then run this again.`);
  if (!isRoot) fail(`Please run this, then try again:\n\n  sudo apt-get install ${packages.join(" ")}\n`);
  say(`Installing the system package ${packages.join(" and ")}`);
  run("apt-get", ["update", "-qq"]);
  run("apt-get", install, { env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } });
}

/**
 * @param {string} variable An environment variable that may name the program. It is set for child processes.
 * @param {string[]} names
 * @param {string} debianPackage
 */
function findOrInstall(variable, names, debianPackage) {
  if (!process.env[variable] && !which(...names)) installSystemPackages([debianPackage]);
  process.env[variable] ||= which(...names) ?? fail(`Found no ${names[0]}. Set ${variable} to its path.`);
  return process.env[variable];
}

function installNodePackages() {
  const record = join(root, "node_modules", ".package-lock.json");
  const isCurrent =
    existsSync(record) && statSync(record).mtimeMs >= statSync(join(root, "package-lock.json")).mtimeMs;
  // npm runs `prepare` right after installing them itself.
  if (isCurrent || (existsSync(record) && process.env.npm_lifecycle_event === "prepare")) return;
  say("Installing the npm packages");
  run("npm", ["ci", "--ignore-scripts", "--include=dev"], { stdio: ["ignore", 2, 2] });
}

function selectRustToolchain() {
  if (hasWasmTarget()) return;
  if (!which("rustup")) fail("Please install rustup (https://rustup.rs), then run this again.");
  if (useDebianToolchain()) return;
  if (!ask("rustc", ["--version"])) {
    say("Installing stable Rust");
    ask("rustup", ["default", "stable"]);
  }
  say(`Installing the ${WASM_TARGET} target`);
  if (ask("rustup", ["target", "add", WASM_TARGET]) !== undefined && hasWasmTarget()) return;

  const script = join(root, "scripts", "debian-wasm-toolchain");
  const cause = `"rustup target add ${WASM_TARGET}" failed.`;
  if (!which("apt-get")) fail(`${cause} Run it yourself to see why.`);
  if (!isRoot) fail(`${cause} On Debian 12 you can build the target instead:\n\n  sudo ${script}\n`);
  say(`${cause} Building the target from Debian's packages, which takes a few minutes`);
  run("bash", [script], { stdio: ["ignore", 2, 2] });
  if (!useDebianToolchain()) fail(`Debian's toolchain still lacks ${WASM_TARGET}.`);
}

function hasWasmTarget() {
  const folder = ask("rustc", ["--print", "target-libdir", "--target", WASM_TARGET]);
  return folder !== undefined && existsSync(folder);
}

function useDebianToolchain() {
  const stamp = `/usr/lib/rustlib/${WASM_TARGET}/built-by`;
  if (!existsSync(stamp) || readFileSync(stamp, "utf8").trim() !== ask("/usr/bin/rustc", ["-V"]))
    return false;
  if (!ask("rustup", ["toolchain", "list"])?.includes(DEBIAN_TOOLCHAIN)) {
    run("rustup", ["toolchain", "link", DEBIAN_TOOLCHAIN, "/usr"]);
  }
  process.env.RUSTUP_TOOLCHAIN = DEBIAN_TOOLCHAIN;
  return true;
}

/**
 * Puts the tool on the PATH, and gives its path.
 * @param {string} crate
 * @param {string} program
 * @param {string} version
 * @param {string[]} flags
 */
function installCargoTool(crate, program, version, flags) {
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
