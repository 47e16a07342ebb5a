// `npm test`, or `npm test -- page package` for some stages only. Flags after the stages go to Playwright or pytest.
import { BUILD_NEEDS, compileWasm } from "./compile-wasm.mjs";
import { checkPythonLicences } from "./licences.mjs";
import {
  cargoTool,
  installPackage,
  pythonWith,
  RUST,
  RUST_LINTERS,
  TEST_PYTHON,
  WASM_TARGET,
} from "./needs.mjs";
import { findProgram, program } from "./programs.mjs";
import { setUp } from "./setup.mjs";
import { fail, run, runBeside, runPackage, say, which } from "./shell.mjs";
import { WASM_BINDGEN_FOR_TESTS } from "./wasm-bindgen.mjs";
import { writeWebDriverSettings } from "./webdriver.mjs";

const findGeckodriver = () => process.env.GECKODRIVER || which("geckodriver");
const CHROMIUM = [program("CHROMIUM"), program("HEADLESS_SHELL")];
const FIREFOX = [program("FIREFOX"), { ...cargoTool("geckodriver", "0.37.1"), isMet: findGeckodriver }];
const WASM_PACK = [cargoTool("wasm-pack", "0.15.1"), WASM_BINDGEN_FOR_TESTS];
const HOSTS_PYTHON = pythonWith("hosts", "tests/hosts/requirements.txt");
// Only Linux has a WebKit that can be driven without a desktop.
const WEBKIT = process.platform === "linux" ? [program("WEBKITDRIVER"), program("XVFB")] : [];

/** What each stage needs beyond Rust and the build. @type {Record<string, import("./setup.mjs").Need[]>} */
const NEEDS = {
  lint: [RUST_LINTERS, ...TEST_PYTHON.needs],
  wasm: [program("CHROMIUM"), program("CHROMEDRIVER"), ...FIREFOX, ...WASM_PACK],
  python: TEST_PYTHON.needs,
  start: CHROMIUM,
  package: [...CHROMIUM, ...WASM_PACK],
  hosts: [...CHROMIUM, ...WEBKIT, program("PANDOC"), ...HOSTS_PYTHON.needs],
  page: [...CHROMIUM, ...FIREFOX],
};

const words = process.argv.slice(2);
const firstFlag = words.findIndex((word) => word.startsWith("-"));
const flags = firstFlag < 0 ? [] : words.splice(firstFlag);

/** @type {Record<string, () => void | Promise<void>>} */
const stages = {
  lint() {
    checkPythonLicences();
    run("cargo", ["fmt", "--all", "--check"]);
    run("cargo", ["clippy", "--locked", "--workspace", "--all-targets", "--", "-D", "warnings"]);
    // The solvers must stand alone, and the tests for browsers are seen only under their own target.
    run("cargo", ["clippy", "--locked", "--no-default-features", "--", "-D", "warnings"]);
    run("cargo", ["clippy", "--locked", "--tests", "--target", WASM_TARGET, "--", "-D", "warnings"]);
    runPackage("biome", ["ci", "--error-on-warnings"]);
    runPackage("tsc", []);
    for (const linter of [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]])
      run(TEST_PYTHON.python, ["-m", ...linter]);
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
      "--exclude",
      "relaxed-denoise-bindgen",
    ]);
    run("cargo", ["doc", "--locked", "--no-deps"], { env: { ...process.env, RUSTDOCFLAGS: "-D warnings" } });
  },
  async wasm() {
    // The test runner takes whichever driver the environment names, so each run must see only its own.
    const { CHROMEDRIVER: _chromedriver, GECKODRIVER: _geckodriver, ...neutral } = process.env;
    const env = {
      ...neutral,
      WASM_BINDGEN_TEST_WEBDRIVER_JSON: writeWebDriverSettings(),
      // Browsers take the functions' names from elsewhere, and the runner would spend long on these tables.
      CARGO_PROFILE_DEV_DEBUG: "false",
    };
    const test = (/** @type {string[]} */ ...browser) =>
      runBeside("wasm-pack", ["test", "--headless", "--mode", "no-install", ...browser, ".", "--locked"], {
        env,
      });
    await Promise.all([
      test("--chrome", "--chromedriver", findProgram("CHROMEDRIVER") ?? ""),
      test("--firefox", "--geckodriver", findGeckodriver() ?? ""),
    ]);
  },
  python() {
    const { python } = TEST_PYTHON;
    installPackage(python);
    run(python, ["-m", "pytest", "--quiet", ...flags]);
  },
  state: () => runPackage("playwright", ["test", "--project=state", ...flags]),
  start: () => playwright(["start"]),
};

/** These stages share one run of Playwright, so that the long installs in the first do not leave a core idle. */
const SHARED_STAGES = ["package", "hosts", "page"];

/** @param {string[]} projects */
function playwright(projects) {
  const env = { ...process.env, HOSTS_PYTHON: HOSTS_PYTHON.python, GECKODRIVER: findGeckodriver() };
  runPackage("playwright", ["test", ...projects.map((name) => `--project=${name}`), ...flags], { env });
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

const names = [...Object.keys(stages), ...SHARED_STAGES];
const chosen = words.length > 0 ? words : names;
const unknown = chosen.find((name) => !names.includes(name));
if (unknown) fail(`There is no stage "${unknown}". The stages are ${names.join(", ")}.`);

const isBuilt = chosen.some((name) => name !== "rust" && name !== "python");
const ready = setUp([...(isBuilt ? BUILD_NEEDS : RUST), ...chosen.flatMap((name) => NEEDS[name] ?? [])]);
if (isBuilt) {
  await compileWasm(ready);
  await (await import("./bundle.mjs")).bundle();
}
await ready;
for (const [name, stage] of Object.entries(stages)) if (chosen.includes(name)) await check(name, stage);
const projects = chosen.filter((name) => SHARED_STAGES.includes(name));
if (projects.length > 0) await check(projects.join(", "), () => playwright(projects));
say("All checks passed");
