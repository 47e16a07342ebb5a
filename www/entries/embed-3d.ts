// dist/embed-3d.js: the 3D view, which embed.js loads when frames are first shown.
import { CanvasViewer } from "../elements/frames/scene/scene.js";

Reflect.set(globalThis, Symbol.for("relaxed-denoise/scene"), { CanvasViewer });
