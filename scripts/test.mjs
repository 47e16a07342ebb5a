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
import { fail, packageCommand, runBeside, say, which } from "./shell.mjs";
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

const stages = {
  async lint() {
    const clippy = (/** @type {string[]} */ ...scope) =>
      runBeside("cargo", ["clippy", "--locked", ...scope, "--", "-D", "warnings"]);
    checkPythonLicences();
    await runBeside("cargo", ["fmt", "--all", "--check"]);
    await runBeside(packageCommand("biome"), ["ci", "--error-on-warnings"]);
    await runBeside(packageCommand("tsc"), []);
    for (const linter of [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]])
      await runBeside(TEST_PYTHON.python, ["-m", ...linter]);
    await clippy("--workspace", "--all-targets");
    // The solvers must stand alone, and the tests for browsers are seen only under their own target.
    await clippy("--no-default-features");
    await clippy("--tests", "--target", WASM_TARGET);
  },
  async rust() {
    const others = ["wasm*", "python", "bindgen"].flatMap((name) => ["--exclude", `relaxed-denoise-${name}`]);
    await runBeside("cargo", ["test", "--locked", "--workspace", ...others]);
    const env = { ...process.env, RUSTDOCFLAGS: "-D warnings" };
    await runBeside("cargo", ["doc", "--locked", "--no-deps"], { env });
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
    /** @type {(binary: string, ...browser: string[]) => Promise<void>} */
    const test = (binary, ...browser) =>
      runBeside(
        "wasm-pack",
        ["test", "--headless", "--mode", "no-install", ...browser, ".", "--locked", "--test", binary],
        { env },
      );
    // WebAssembly computes alike in every browser. So the second one needs only the tests that cross into JavaScript, with
    // the reference optima and a picture for each stage of the scanner.
    await test("core", "--chrome", "--chromedriver", findProgram("CHROMEDRIVER") ?? "");
    await test("worker", "--firefox", "--geckodriver", findGeckodriver() ?? "");
  },
  async python() {
    const { python } = TEST_PYTHON;
    await installPackage(python);
    await runBeside(python, ["-m", "pytest", "--quiet", ...flags]);
  },
};

/** These stages share one run of Playwright, so that the long installs in the first do not leave a core idle. */
const SHARED_STAGES = ["package", "start", "hosts", "page", "state"];

/** @param {string[]} projects */
function playwright(projects) {
  const env = { ...process.env, HOSTS_PYTHON: HOSTS_PYTHON.python, GECKODRIVER: findGeckodriver() };
  return runBeside(
    packageCommand("playwright"),
    ["test", ...projects.map((name) => `--project=${name}`), ...flags],
    { env },
  );
}

/**
 * @param {string} name
 * @param {() => Promise<void>} work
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
const { wasm, ...others } = stages;
async function checkOthers() {
  for (const [name, stage] of Object.entries(others)) if (chosen.includes(name)) await check(name, stage);
  const projects = chosen.filter((name) => SHARED_STAGES.includes(name));
  if (projects.length > 0) await check(projects.join(", "), () => playwright(projects));
}
// A browser runs the WebAssembly tests on one core for minutes, so the other stages go on beside it.
await Promise.all([checkOthers(), chosen.includes("wasm") && check("wasm", wasm)]);
say("All checks passed");
