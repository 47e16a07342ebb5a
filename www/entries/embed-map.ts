// dist/embed-map.js: the views of logs, maps and pictures of directions, which embed.js loads with the whole module.
import * as views from "../elements/frames/whole-views.js";

Reflect.set(globalThis, Symbol.for("relaxed-denoise/map"), views);
