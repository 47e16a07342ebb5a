// Installs what is missing.
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { ask, fail, root, run, say, which } from "./shell.mjs";
import { installCargoTool } from "./tools.mjs";

export const WASM_TARGET = "wasm32-unknown-unknown";
const DEBIAN_TOOLCHAIN = "debian-wasm";
const isRoot = process.getuid?.() === 0;

const PROGRAMS = process.env.ProgramFiles ?? "C:\\Program Files";
/** Each one's names on the PATH, its Debian package, and where macOS and Windows keep it. */
const BROWSERS = {
  CHROMIUM: {
    names: ["chromium", "chromium-browser", "google-chrome"],
    debian: "chromium",
    paths: [
      "/Applications/Chromium.app/Contents/MacOS/Chromium",
      "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
      join(PROGRAMS, "Google", "Chrome", "Application", "chrome.exe"),
    ],
  },
  HEADLESS_SHELL: { names: ["chromium-headless-shell"], debian: "chromium-headless-shell", paths: [] },
  CHROMEDRIVER: { names: ["chromedriver"], debian: "chromium-driver", paths: [] },
  WEBKITDRIVER: { names: ["WebKitWebDriver"], debian: "webkit2gtk-driver", paths: [] },
  XVFB: { names: ["Xvfb"], debian: "xvfb", paths: [] },
  FIREFOX: {
    names: ["firefox", "firefox-esr"],
    debian: "firefox-esr",
    paths: [
      "/Applications/Firefox.app/Contents/MacOS/firefox",
      join(PROGRAMS, "Mozilla Firefox", "firefox.exe"),
    ],
  },
};

export function setUpRust() {
  if (!which("cargo")) fail("Please install rustup (https://rustup.rs), then run this again.");
  if (process.platform === "linux" && !which("cc")) installSystemPackages(["build-essential"]);
  if (!ask("rustc", ["--version"])) {
    say("Installing stable Rust");
    run("rustup", ["default", "stable"]);
  }
}

export function setUpBuild() {
  setUpRust();
  selectRustToolchain();
  installNodePackages();
}

export function setUpLinters() {
  if (ask("cargo", ["clippy", "--version"]) && ask("cargo", ["fmt", "--version"])) return;
  say("Installing clippy and rustfmt");
  run("rustup", ["component", "add", "clippy", "rustfmt"]);
}

export function setUpWasmPack() {
  installCargoTool("wasm-pack", "wasm-pack", "0.15.1", ["--locked"]);
}

export function setUpGeckodriver() {
  process.env.GECKODRIVER ||=
    which("geckodriver") ?? installCargoTool("geckodriver", "geckodriver", "0.37.1", ["--locked"]);
  return process.env.GECKODRIVER;
}

/**
 * @param {keyof typeof BROWSERS} variable The environment variable that may name it.
 */
export function findBrowser(variable) {
  const { names, paths } = BROWSERS[variable];
  return process.env[variable] || which(...names) || paths.find(existsSync);
}

/**
 * Gives its path, and sets that for child processes.
 * @param {keyof typeof BROWSERS} variable
 */
export function setUpBrowser(variable) {
  const { names, debian } = BROWSERS[variable];
  const hint = `If you have it, set ${variable} to its path.`;
  if (!findBrowser(variable)) installSystemPackages([debian], hint);
  const path = findBrowser(variable) ?? fail(`Found no ${names[0]}. ${hint}`);
  process.env[variable] = path;
  return path;
}

/** The tests are only slower without Chromium's headless shell, so it is no fault if it cannot be installed. */
export function tryToSetUpHeadlessShell() {
  if (!findBrowser("HEADLESS_SHELL") && isRoot && which("apt-get"))
    installWithApt([BROWSERS.HEADLESS_SHELL.debian], ask);
}

/** @param {string[]} packages */
export function installSystemPackages(packages, hint = "") {
  if (!which("apt-get")) fail(`Please install ${packages.join(" and ")}, then run this again. ${hint}`);
  if (!isRoot)
    fail(`Please run this, then try again:\n\n  sudo apt-get install ${packages.join(" ")}\n\n${hint}`);
  installWithApt(packages, run);
}

/**
 * @param {string[]} packages
 * @param {typeof run | typeof ask} execute `run` ends the script if apt fails, and `ask` does not.
 */
function installWithApt(packages, execute) {
  say(`Installing the system package ${packages.join(" and ")}`);
  process.env.DEBIAN_FRONTEND = "noninteractive";
  execute("apt-get", ["update", "-qq"]);
  execute("apt-get", ["install", "-y", "-qq", "--no-install-recommends", ...packages]);
}

export function installNodePackages() {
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
