// The views of all that needs the whole WebAssembly module: files, cleaned logs, crystal maps and pictures of directions.
// The first screen has none of them, so they are loaded with that module.
import directions from "./directions/directions.css?inline";
import { DirectionsView } from "./directions/view.js";
import logs from "./logs/logs.css?inline";
import map from "./map/map.css?inline";
import { MapView } from "./map/view.js";

export { directionsPanel, photoSummary, pointedPixel } from "./directions/panel.js";
export { fileForms } from "./logs/file-form.js";
export { logView } from "./logs/log-view.js";
export { changeList } from "./logs/review.js";
export { grainForm, mapPanel, mapRemark } from "./map/panel.js";

export const styles = new CSSStyleSheet();
styles.replaceSync(logs + map + directions);

customElements.define("denoiser-map", MapView);
customElements.define("denoiser-directions", DirectionsView);
