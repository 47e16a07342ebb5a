// dist/embed-figures.js: the lesson's figures, which embed.js loads when a page has one.
import * as figures from "../elements/figures/figures.js";

Reflect.set(globalThis, Symbol.for("relaxed-denoise/figures"), figures);
