// Lays a lab's parts out. The order is a phone's: the picture, its sliders, and then all that follows from them.
import { html, nothing, type TemplateResult } from "lit";
import type { Focus } from "./algorithm.js";
import { folded } from "./controls.js";

/** What each lab draws itself. */
export interface LabParts {
  /** The pictures. */
  stage: unknown;
  /** The noise, which stands first among the sliders. */
  noise: unknown;
  /** Above the sliders of λ and ρ. */
  model?: unknown;
  /** Below them. */
  switches?: unknown;
  /** In place of the verdict on a run that has ended. */
  headline?: string;
  /** After the verdict. */
  remark: string;
  results: unknown;
  focus?: Focus;
  /** After the lead plot. */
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
  /** The algorithm's lines and the lead plot. */
  lead: unknown[];
  plots: unknown;
}

/** This many controls fit under the pictures, and need no column of their own. */
const FEW_CONTROLS = 3;

export function layOut(parts: Layout): TemplateResult {
  const [sliders, controls] = [
    [parts.model ?? nothing, parts.noise, ...parts.sliders, parts.switches ?? nothing],
    parts.controls,
  ];
  const count = [...sliders, ...controls].filter((part) => part !== nothing).length;
  const column = (name: string, parts: unknown[]): unknown =>
    parts.every((part) => part === nothing)
      ? nothing
      : html`<div class=${name}>${parts.map((part) => (part === nothing ? nothing : html`<div class="stack">${part}</div>`))}</div>`;
  const lead = parts.lead.every((part) => part === nothing)
    ? nothing
    : html`<div class="lead">${parts.lead}</div>`;
  const results = parts.workings
    ? [
        parts.progress,
        parts.results,
        folded("3D view and solver", [parts.workings, parts.playback, lead, parts.plots]),
      ]
    : [parts.playback, parts.progress, parts.results, lead, parts.details, parts.plots];
  return html`<div class="body ${count > FEW_CONTROLS ? "with-sidebar" : ""}">
    <div class="stage stack">${parts.stage}</div>
    ${column("sliders", sliders)}
    <div class="results stack">${results}</div>
    ${column("controls", controls)}
  </div>`;
}
