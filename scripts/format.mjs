// `npm run format`
import { writePythonLicences } from "./licences.mjs";
import { NODE_PACKAGES, RUST, RUST_LINTERS, TEST_PYTHON } from "./needs.mjs";
import { setUp } from "./setup.mjs";
import { run, runPackage } from "./shell.mjs";

await setUp([...RUST, RUST_LINTERS, NODE_PACKAGES, ...TEST_PYTHON.needs]);
run("cargo", ["fmt", "--all"]);
run(TEST_PYTHON.python, ["-m", "ruff", "check", "--fix-only"]);
run(TEST_PYTHON.python, ["-m", "ruff", "format"]);
runPackage("biome", ["check", "--write"]);
writePythonLicences();
