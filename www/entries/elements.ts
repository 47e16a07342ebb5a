// dist/elements.js: the elements as a module, for bundlers and `<script type="module">`.
import { defineElements } from "../elements/define.js";
import { download } from "../elements/shared/assets.js";

export type { DoneDetail, FrameDenoiserElement, QrDenoiserElement } from "../elements/public.js";

defineElements({
  // Each address is spelled out, since that is how bundlers find the files.
  wasm: (kind) =>
    download(
      kind === "qr"
        ? new URL(/* @vite-ignore */ "./relaxed-denoise-qr.wasm", import.meta.url)
        : new URL(/* @vite-ignore */ "./relaxed-denoise.wasm", import.meta.url),
    ),
  scene: () => import("../elements/frames/scene/scene.js"),
  map: () => import("../elements/frames/map/viewer.js"),
});
