import { FigureElement } from "./figures/element.js";
import { FrameDenoiser } from "./frames/frame-denoiser.js";
import { SceneView } from "./frames/scene-view.js";
import { type Assets, provideAssets } from "./lab/assets.js";
import { Plot } from "./plots/plot.js";
import { PhotoView } from "./qr/photo.js";
import { QrDenoiser } from "./qr/qr-denoiser.js";

/** Does nothing the second time, since a page made of pasted snippets may load the script twice. */
export function defineElements(assets: Assets): void {
  if (customElements.get("qr-denoiser")) return;
  provideAssets(assets);
  customElements.define("denoiser-plot", Plot);
  customElements.define("denoiser-photo", PhotoView);
  customElements.define("denoiser-scene", SceneView);
  customElements.define("qr-denoiser", QrDenoiser);
  customElements.define("frame-denoiser", FrameDenoiser);
  customElements.define("denoiser-figure", FigureElement);
}
