// dist/embed-plots.js: the library that draws the plots, which embed.js loads when one first has data.
import * as library from "../elements/plots/library.js";

Reflect.set(globalThis, Symbol.for("relaxed-denoise/plots"), library);
