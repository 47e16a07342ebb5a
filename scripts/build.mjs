// `npm run build`
import { BUILD_NEEDS, compileWasm } from "./compile-wasm.mjs";
import { setUp } from "./setup.mjs";

await compileWasm(setUp(BUILD_NEEDS));
// It is imported late, since it needs the npm packages that the set-up installs.
await (await import("./bundle.mjs")).bundle();
