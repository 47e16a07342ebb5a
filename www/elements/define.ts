import { FrameDenoiser } from "./frames/frame-denoiser.js";
import { MapView } from "./frames/map-view.js";
import { SceneView } from "./frames/scene-view.js";
import { PhotoView } from "./qr/photo.js";
import { QrDenoiser } from "./qr/qr-denoiser.js";
import { type Assets, provideAssets } from "./shared/assets.js";
import { Plot } from "./shared/plot.js";

/** Does nothing the second time, since a page made of pasted snippets may load the script twice. */
export function defineElements(assets: Assets): void {
  if (customElements.get("qr-denoiser")) return;
  provideAssets(assets);
  customElements.define("denoiser-plot", Plot);
  customElements.define("denoiser-photo", PhotoView);
  customElements.define("denoiser-scene", SceneView);
  customElements.define("denoiser-map", MapView);
  customElements.define("qr-denoiser", QrDenoiser);
  customElements.define("frame-denoiser", FrameDenoiser);
}
