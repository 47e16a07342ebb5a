// dist/embed-export.js: the makers of PNG and GIF files, which embed.js loads when something is first saved.
import * as makers from "../elements/saving/encoders.js";

Reflect.set(globalThis, Symbol.for("relaxed-denoise/export"), makers);
