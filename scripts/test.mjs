// `npm test`, or `npm test -- page package` for some stages only. Flags after the stages go to Playwright or pytest.
import { installPackage, setUpPython, setUpTestPython } from "./python.mjs";
import {
  setUpBrowser,
  setUpGeckodriver,
  setUpLinters,
  setUpRust,
  setUpWasmPack,
  tryToSetUpHeadlessShell,
  WASM_TARGET,
} from "./setup.mjs";
import { fail, run, runBeside, runPackage, say } from "./shell.mjs";
import { writeWebDriverSettings } from "./webdriver.mjs";

/** @type {Record<string, Parameters<typeof setUpBrowser>[0][]>} */
const BROWSERS = {
  wasm: ["CHROMIUM", "CHROMEDRIVER", "FIREFOX"],
  start: ["CHROMIUM"],
  package: ["CHROMIUM"],
  page: ["CHROMIUM", "FIREFOX"],
  // Only Linux has a WebKit that can be driven without a desktop.
  hosts: process.platform === "linux" ? ["CHROMIUM", "WEBKITDRIVER", "XVFB"] : ["CHROMIUM"],
};

const words = process.argv.slice(2);
const firstFlag = words.findIndex((word) => word.startsWith("-"));
const flags = firstFlag < 0 ? [] : words.splice(firstFlag);

/** @type {Record<string, () => void | Promise<void>>} */
const stages = {
  lint() {
    setUpLinters();
    run("cargo", ["fmt", "--all", "--check"]);
    run("cargo", ["clippy", "--locked", "--workspace", "--all-targets", "--", "-D", "warnings"]);
    // The solvers must stand alone, and the tests for browsers are seen only under their own target.
    run("cargo", ["clippy", "--locked", "--no-default-features", "--", "-D", "warnings"]);
    run("cargo", ["clippy", "--locked", "--tests", "--target", WASM_TARGET, "--", "-D", "warnings"]);
    runPackage("biome", ["ci", "--error-on-warnings"]);
    runPackage("tsc", []);
    for (const linter of [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]])
      run(setUpTestPython(), ["-m", ...linter]);
  },
  rust() {
    run("cargo", [
      "test",
      "--locked",
      "--workspace",
      "--exclude",
      "relaxed-denoise-wasm*",
      "--exclude",
      "relaxed-denoise-python",
    ]);
    run("cargo", ["doc", "--locked", "--no-deps"], { env: { ...process.env, RUSTDOCFLAGS: "-D warnings" } });
  },
  async wasm() {
    setUpWasmPack();
    const browsers = {
      chromium: setUpBrowser("CHROMIUM"),
      chromedriver: setUpBrowser("CHROMEDRIVER"),
      firefox: setUpBrowser("FIREFOX"),
      geckodriver: setUpGeckodriver(),
    };
    // The test runner takes whichever driver the environment names, so each run must see only its own.
    const { CHROMEDRIVER: _chromedriver, GECKODRIVER: _geckodriver, ...neutral } = process.env;
    const env = {
      ...neutral,
      WASM_BINDGEN_TEST_WEBDRIVER_JSON: writeWebDriverSettings(browsers),
      // Browsers take the functions' names from elsewhere, and the runner would spend long on these tables.
      CARGO_PROFILE_DEV_DEBUG: "false",
    };
    const test = (/** @type {string[]} */ ...browser) =>
      runBeside("wasm-pack", ["test", "--headless", "--mode", "no-install", ...browser, ".", "--locked"], {
        env,
      });
    await Promise.all([
      test("--chrome", "--chromedriver", browsers.chromedriver),
      test("--firefox", "--geckodriver", browsers.geckodriver),
    ]);
  },
  python() {
    const python = setUpTestPython();
    installPackage(python);
    run(python, ["-m", "pytest", "--quiet", ...flags]);
  },
  start: () => playwright(["start"]),
};

/**
 * These stages share one run of Playwright, so that the long installs in the first do not leave a core idle. Each is
 * listed with what it needs beforehand.
 * @type {Record<string, () => void>}
 */
const sharedStages = {
  package: setUpWasmPack,
  hosts() {
    process.env.HOSTS_PYTHON = setUpPython("hosts", "tests/hosts/requirements.txt");
  },
  page: setUpGeckodriver,
};

/** @param {string[]} projects */
function playwright(projects) {
  tryToSetUpHeadlessShell();
  runPackage("playwright", ["test", ...projects.map((name) => `--project=${name}`), ...flags]);
}

/**
 * @param {string} name
 * @param {() => void | Promise<void>} work
 */
async function check(name, work) {
  say(`Checking: ${name}`);
  const start = performance.now();
  await work();
  say(`Passed in ${Math.round((performance.now() - start) / 1000)} s: ${name}`);
}

const names = Object.keys({ ...stages, ...sharedStages });
const chosen = words.length > 0 ? words : names;
const unknown = chosen.find((name) => !names.includes(name));
if (unknown) fail(`There is no stage "${unknown}". The stages are ${names.join(", ")}.`);

// A missing browser shows at once, and should not wait for anything to compile.
for (const browser of chosen.flatMap((name) => BROWSERS[name] ?? [])) setUpBrowser(browser);
setUpRust();
if (chosen.some((name) => name !== "rust" && name !== "python")) await import("./build.mjs");
for (const [name, stage] of Object.entries(stages)) if (chosen.includes(name)) await check(name, stage);
const projects = chosen.filter((name) => name in sharedStages);
if (projects.length > 0) {
  for (const name of projects) sharedStages[name]?.();
  await check(projects.join(", "), () => playwright(projects));
}
say("All checks passed");
