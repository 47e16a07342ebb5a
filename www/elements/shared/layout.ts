// Lays a lab's parts out. The order is a phone's: the picture, its sliders, and then all that follows from them.
import { html, nothing, type TemplateResult } from "lit";
import { folded } from "./controls.js";

/** What each lab draws itself. */
export interface LabParts {
  /** The pictures. */
  stage: unknown;
  /** The noise, which stands first among the sliders. */
  noise: unknown;
  /** Above the sliders of λ and ρ. */
  model?: unknown;
  /** After the verdict. */
  remark: string;
  results: unknown;
  /** After the plots. */
  details?: unknown;
  /** Folded away with the lesser plots. */
  diagnostics?: unknown;
  controls: unknown[];
  /** With it the lab is a tool: the stage has the answer, and this joins the solver under a fold. */
  workings?: unknown;
}

export interface Layout extends LabParts {
  sliders: unknown[];
  /** The transport and the verdict. */
  playback: unknown;
  progress: unknown;
  plots: unknown;
}

/** This many controls fit under the pictures, and need no column of their own. */
const FEW_CONTROLS = 3;

export function layOut(parts: Layout): TemplateResult {
  const [sliders, controls] = [[parts.model ?? nothing, parts.noise, ...parts.sliders], parts.controls];
  const count = [...sliders, ...controls].filter((part) => part !== nothing).length;
  const column = (name: string, parts: unknown[]): unknown =>
    parts.every((part) => part === nothing)
      ? nothing
      : html`<div class=${name}>${parts.map((part) => (part === nothing ? nothing : html`<div class="stack">${part}</div>`))}</div>`;
  const results = parts.workings
    ? [
        parts.progress,
        parts.results,
        folded("3D view and solver", [parts.workings, parts.playback, parts.plots]),
      ]
    : [parts.playback, parts.progress, parts.results, parts.plots, parts.details];
  return html`<div class="body ${count > FEW_CONTROLS ? "with-sidebar" : ""}">
    <div class="stage stack">${parts.stage}</div>
    ${column("sliders", sliders)}
    <div class="results stack">${results}</div>
    ${column("controls", controls)}
  </div>`;
}
