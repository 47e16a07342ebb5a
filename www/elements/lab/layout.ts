// The one layout of a lab: the pictures on their stage, the playback and the sliders under them, and all else in named groups.
import { html, nothing, type TemplateResult } from "lit";
import type { Focus } from "../controls/algorithm.js";

export const GROUPS = ["Data", "Model", "Algorithm", "Views", "Save"] as const;
export type Group = (typeof GROUPS)[number];
export type Grouped = Partial<Record<Group, unknown[]>>;

/** What each lab draws itself. */
export interface LabParts {
  /** The pictures. */
  stage: unknown;
  upload: unknown;
  /** It stands first among the sliders. */
  noise: unknown;
  /** In place of the verdict on a run that has ended. */
  headline?: string;
  /** After the verdict. */
  remark: string;
  /** What belongs to the answer, and so is never folded away. */
  results?: unknown;
  focus?: Focus;
  /** These join the plots of the algorithm. */
  diagnostics?: unknown;
  /** What the attributes of these names govern. */
  controls: Grouped;
  panels?: Grouped;
}

type Place = "top" | "stage" | "dock" | "results" | "groups";

/** `named` is what the page has asked for by name. */
export function layOut(places: Record<Place, unknown>, named: unknown[]): TemplateResult {
  const { top, stage, dock, results, groups } = places;
  const stacks = named.map((each) => part("stack", each));
  return html`<div class="top ${isShown(top) ? "" : "bare"}"><slot name="heading"></slot>${top}</div>
  <div class="body">
    <div class="main">
      ${part("stage", stage)}${part("dock", dock)}${part("results stack", results)}
    </div>
    ${part("aside", [part("named", stacks), groups])}
  </div>`;
}

export function isShown(content: unknown): boolean {
  return Array.isArray(content) ? content.some(isShown) : content !== nothing && content !== undefined;
}

export function part(name: string, content: unknown): unknown {
  return isShown(content) ? html`<div class=${name}>${content}</div>` : nothing;
}
