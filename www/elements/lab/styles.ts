// The style sheets that both labs have.
import { type CSSResultGroup, unsafeCSS } from "lit";
import algorithm from "../controls/algorithm.css?inline";
import controls from "../controls/controls.css?inline";
import plots from "../plots/plots.css?inline";
import fit from "./fit.css?inline";
import frame from "./lab.css?inline";
import layout from "./layout.css?inline";
import print from "./print.css?inline";

/** Slides and paper come last, since they override a lab's own styles too. */
const OVERRIDES = [fit, print];

export function labStyles(own: string): CSSResultGroup {
  return [frame, layout, plots, controls, algorithm, own, ...OVERRIDES].map(unsafeCSS);
}

/** For styles that are loaded later. It does nothing if they are there already. */
export function addOwnStyles(root: ShadowRoot, own: CSSStyleSheet): void {
  if (!root.adoptedStyleSheets.includes(own))
    root.adoptedStyleSheets = [...root.adoptedStyleSheets].toSpliced(-OVERRIDES.length, 0, own);
}
