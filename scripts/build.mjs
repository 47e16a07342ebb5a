// `npm run build`
import { compileWasm } from "./compile-wasm.mjs";
import { setUpBuild } from "./setup.mjs";

setUpBuild();
await compileWasm();
// Imported late, since it needs the npm packages that the set-up installs.
const { bundle } = await import("./bundle.mjs");
await bundle();
