// The panel that shows ADMM's three lines, and what they do to the node under the cursor.

import { html, nothing, type SVGTemplateResult, svg, type TemplateResult } from "lit";
import { MODELS } from "../../generated/models.js";
import { stepOf, VARIABLES } from "../../state/run.js";
import type { Lab } from "../../state/types.js";
import { methodName, signed } from "../../state/words.js";
import type { Fields, Variable } from "../../worker/types.js";
import type { Context } from "../lab/settings-element.js";
import { button, type Part } from "./controls.js";
import { cubeEdges, projected, TILT } from "./cube.js";
import { tikhonovLines, tvLines } from "./lines.js";

/** What a lab says about the node under its cursor. */
export interface Focus {
  node: number;
  name: string;
  thumbnail(variable: Variable): unknown;
}

type Vector = number[];

export function algorithmPanel<L extends Lab>(
  { state: { last, phase }, experiment }: Context<L>,
  focus: Focus | undefined,
): Part {
  const job = last?.run.scene.job;
  if (job?.method !== "paper" || job.kind === "blur" || !focus || !last?.snapshot.fields.x) return nothing;
  const { model } = job;
  const { d, k } = job.signal;
  const [shown, linesRun] = [last.snapshot, last.lines?.count];
  const isCube = !MODELS[model].isForFrames;
  const at = (fields: Fields, variable: Variable): Vector =>
    Array.from(fields[variable]?.subarray(focus.node * d * k).subarray(0, Math.min(3, d)) ?? []);
  const lines = MODELS[model].algorithm === 3 ? tikhonovLines() : tvLines(isCube ? "cube" : "ball");
  const rows = lines.map(([formula, gloss], line) => {
    const variable = VARIABLES[line] ?? "x";
    return html`<li class=${variable} aria-current=${linesRun === line + 1 ? "step" : "false"}>
      <span class="thumbnail" aria-hidden="true">${focus.thumbnail(variable)}</span>
      <span class="formula">${formula}</span>
      <span class="hint">${gloss}</span>
      <span class="numbers">${at(shown.fields, variable).map(signed).join(" ")}</span>
    </li>`;
  });
  const past = [...last.run.kept.filter((kept) => stepOf(kept) <= stepOf(shown)), shown];
  const paths = VARIABLES.map((variable) => past.map(({ fields }) => at(fields, variable)));
  const isWithinAStep = linesRun === 1 || linesRun === 2;
  const step = shown.figures.iterations + Number(isWithinAStep);
  return html`<div class="algorithm">
    <div class="row">
      <strong>${methodName(model, "paper")}, step ${step}${isWithinAStep ? `, line ${linesRun}` : ""}</strong>
      ${button(phase === "ended" ? "No more lines" : "Next line", () => experiment.stepLine(), phase === "ended")}
    </div>
    <ol>${rows}</ol>
    <figure>${trails(paths, isCube)}<figcaption><span>${focus.name}</span></figcaption></figure>
  </div>`;
}

/** Each variable's way so far. The view draws back until all of them fit. */
function trails(paths: Vector[][], isCube: boolean): TemplateResult {
  const reach = Math.max(
    isCube ? 1.55 : 1.1,
    ...paths.flatMap((path) => path.flatMap((point) => projected(point).map(Math.abs))),
  );
  const place = (point: Vector): number[] => projected(point).map((along) => (46 * along) / reach);
  const line = (points: Vector[]): string => `M${points.map(place).join("L")}`;
  const trail = (path: Vector[], at: number): SVGTemplateResult => {
    const [across, down] = place(path.at(-1) ?? []);
    return svg`<g class=${VARIABLES[at] ?? ""}><path d=${line(path)} /><circle cx=${across ?? 0} cy=${down ?? 0} r=${4.2 - at} /></g>`;
  };
  const edges = cubeEdges().map(line);
  const radius = 46 / reach;
  return html`<svg class="trails" viewBox="-50 -50 100 100" role="img" aria-label="The paths of x, u and z in the ${isCube ? "cube" : "ball"}">
    ${isCube ? svg`<path d=${edges.join("")} />` : svg`<circle r=${radius} /><ellipse rx=${radius} ry=${radius * Math.sin(TILT)} />`}
    ${paths.map(trail)}
  </svg>`;
}
