// dist/embed-3d.js: the 3D view, which embed.js loads when frames are first shown.
import { createViewer } from "../elements/frames/scene/scene.js";

Reflect.set(globalThis, Symbol.for("relaxed-denoise/scene"), { createViewer });
