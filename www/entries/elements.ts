// dist/elements.js: the elements as a module, for bundlers and `<script type="module">`.
import { defineElements } from "../elements/define.js";
import "../elements/react.js";
import { download, type Parts } from "../elements/lab/assets.js";

export type { DoneDetail, FrameDenoiserElement, QrDenoiserElement } from "../elements/public.js";

// Each address is spelled out, since that is how bundlers find the files.
const MODULES = {
  solvers: new URL(/* @vite-ignore */ "./relaxed-denoise-solvers.wasm", import.meta.url),
  scanner: new URL(/* @vite-ignore */ "./relaxed-denoise-scanner.wasm", import.meta.url),
  whole: new URL(/* @vite-ignore */ "./relaxed-denoise.wasm", import.meta.url),
};

const PARTS: { [Name in keyof Parts]: () => Promise<Parts[Name]> } = {
  plots: () => import("../elements/plots/library.js"),
  scene: () => import("../elements/frames/scene/scene.js"),
  export: () => import("../elements/saving/encoders.js"),
  map: () => import("../elements/frames/whole-views.js"),
  figures: () => import("../elements/figures/figures.js"),
};

defineElements({
  wasm: (kind) => download(MODULES[kind]),
  part: (name) => PARTS[name](),
});
