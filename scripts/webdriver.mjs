// How the test browsers are started: headless, and off the network.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findProgram } from "./programs.mjs";
import { root } from "./shell.mjs";

const CHROMIUM_FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-first-run",
  "--disable-quic",
  // WebGL without a graphics card.
  "--enable-unsafe-swiftshader",
  // Chromium refuses to run its sandbox as root.
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];

/**
 * Playwright's options for launching Chromium.
 * @param {string[]} flags
 */
export function fullChromium(...flags) {
  return { executablePath: findProgram("CHROMIUM"), args: [...CHROMIUM_FLAGS, ...flags] };
}

/** Chromium's headless shell opens no window for each test, which saves about a second each time. */
export function lightChromium() {
  const shell = findProgram("HEADLESS_SHELL");
  return shell ? { executablePath: shell, args: CHROMIUM_FLAGS } : fullChromium();
}

export function firefoxOptions() {
  const prefs = {
    "network.dns.disabled": true,
    "network.captive-portal-service.enabled": false,
    "network.connectivity-service.enabled": false,
  };
  return { binary: findProgram("FIREFOX"), prefs, args: ["-headless"] };
}

/** Gives the path of the file, which wasm-bindgen's test runner reads. */
export function writeWebDriverSettings() {
  const settings = {
    // The tests keep the page busy for minutes, and Chrome's driver would give up on it after 30 seconds.
    ...JSON.parse(readFileSync(join(root, "webdriver.json"), "utf8")),
    "goog:chromeOptions": { binary: findProgram("CHROMIUM"), args: CHROMIUM_FLAGS },
    "moz:firefoxOptions": firefoxOptions(),
  };
  mkdirSync(join(root, "target"), { recursive: true });
  const path = join(root, "target", "webdriver.json");
  writeFileSync(path, JSON.stringify(settings));
  return path;
}
