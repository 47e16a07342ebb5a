// The lesson's figures, by the names that <denoiser-figure> takes.
import { css } from "lit";
import type { FigureName } from "../public.js";
import { AdmmCube } from "./admm-cube.js";
import { AdmmSquare } from "./admm-square.js";
import { Block } from "./block.js";
import { Disc } from "./disc.js";
import type { Figure, Surroundings } from "./figure.js";
import { Proof } from "./proof.js";
import { Rivals } from "./rivals.js";
import { SingularValues } from "./singular-values.js";
import { Threshold } from "./threshold.js";
import { TwoPixels } from "./two-pixels.js";

const FIGURES: Record<FigureName, new (surroundings: Surroundings) => Figure> = {
  "two-pixels": TwoPixels,
  threshold: Threshold,
  proof: Proof,
  "admm-square": AdmmSquare,
  "admm-cube": AdmmCube,
  rivals: Rivals,
  disc: Disc,
  block: Block,
  "singular-values": SingularValues,
};
const BLOCK = css`:host(:not([hidden])) { display: block; }`;

for (const [name, kind] of Object.entries(FIGURES)) customElements.define(`denoiser-figure-${name}`, kind);

/** Puts the figure that `host` names into it, unless it is there already. */
export function show(host: HTMLElement, surroundings: Surroundings): Figure {
  const name = host.getAttribute("name") ?? "";
  const root = host.shadowRoot ?? host.attachShadow({ mode: "open" });
  root.adoptedStyleSheets = BLOCK.styleSheet ? [BLOCK.styleSheet] : [];
  if (!Object.hasOwn(FIGURES, name)) {
    // The host shows the error as its own text.
    root.replaceChildren(document.createElement("slot"));
    throw new Error(`name is "${name.slice(0, 40)}", but must be one of ${Object.keys(FIGURES).join(", ")}`);
  }
  const kind = FIGURES[name as FigureName];
  if (root.firstChild instanceof kind) return root.firstChild;
  const figure = new kind(surroundings);
  root.replaceChildren(figure);
  return figure;
}
