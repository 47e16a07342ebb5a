// dist/embed-map.js: the view of crystal maps, which embed.js loads when one is first shown.
import { createMapViewer } from "../elements/frames/map/viewer.js";

Reflect.set(globalThis, Symbol.for("relaxed-denoise/map"), { createMapViewer });
