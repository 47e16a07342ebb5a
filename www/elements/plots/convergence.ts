// The convergence plots of a run.

import { html, nothing, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import type { Lab, Shown } from "../../state/types.js";
import { brief, methodName, relativeGap } from "../../state/words.js";
import type { Figures } from "../../worker/types.js";
import { folded } from "../controls/controls.js";
import { part } from "../lab/layout.js";
import { type Chart, type Curve, overlaid } from "./chart.js";

type Value = (figures: Figures) => number | null | undefined;
/** Each line's label, with its value at a step. The first is solid, and the others are dashed. */
type Lines = Record<string, Value>;

export function spreadLines(key: "distance" | "norms" | "products"): Lines {
  return { mean: (figures) => figures[key]?.mean, worst: (figures) => figures[key]?.worst };
}

/** The one plot that tells a run's story, over the faint curves of earlier runs. */
export function gapPlot(shown: Shown<Lab> | undefined): TemplateResult {
  const { scene: { job } = {}, curve, earlier = [] } = shown?.run ?? {};
  const label = job?.kind === "blur" ? "Deblurring" : job ? methodName(job.model, job.method) : "";
  const faint = (run: Figures[]): Curve => ({
    label: "",
    tag: `ρ = ${brief(run[0]?.rho ?? 0)}`,
    hue: 3,
    quiet: true,
    points: pointsOf(run, relativeGap),
  });
  const chart = (): Chart => {
    const curves = [...earlier.map(faint), { label, hue: 0, points: pointsOf(curve, relativeGap) }];
    return { ...overSteps("Gap to the optimum, at most", curves), height: 168 };
  };
  return html`<denoiser-plot class="gap" .chart=${guard([curve], chart)} .marker=${shown?.snapshot.figures.iterations}></denoiser-plot>`;
}

/** Without a `feasibleSet`, only the lab's own `diagnostics`, which are then not folded. */
export function lesserPlots(
  shown: Shown<Lab> | undefined,
  feasibleSet: string | undefined,
  diagnostics: unknown,
): unknown {
  const job = shown?.run.scene.job;
  const residuals: Lines = { primal: (step) => step.primalResidual, dual: (step) => step.dualResidual };
  if (!feasibleSet) return part("plots", diagnostics);
  const plots = [
    job?.kind === "blur" ? nothing : runPlot("Residuals", residuals, shown),
    runPlot(`Distance to the ${feasibleSet}`, spreadLines("distance"), shown),
    job?.truth ? runPlot("Error against the truth", { "mean square": ({ error }) => error }, shown) : nothing,
  ];
  return folded("More plots", part("plots", [plots, diagnostics]));
}

export function runPlot(title: string, lines: Lines, shown: Shown<Lab> | undefined): TemplateResult {
  const curve = shown?.run.curve;
  const line = ([label, value]: [string, Value], hue: number): Curve => ({
    label,
    hue,
    style: hue ? "dashed" : "solid",
    points: pointsOf(curve, value),
  });
  const chart = (): Chart => overSteps(title, Object.entries(lines).map(line));
  return html`<denoiser-plot .chart=${guard([curve, title], chart)} .marker=${shown?.snapshot.figures.iterations}></denoiser-plot>`;
}

/** At step 0 nothing has moved yet, so its figures mean nothing. */
function pointsOf(run: Figures[] | undefined, value: Value): Curve["points"] {
  return (run ?? []).filter(({ iterations }) => iterations > 0).map((step) => [step.iterations, value(step)]);
}

/** Most of a long run's story is in its first steps, so it gets a logarithmic axis. */
function overSteps(title: string, curves: Curve[]): Chart {
  const lines = overlaid(curves);
  return { title, xLabel: "step", logX: (lines.x.at(-1) ?? 0) > 80, ...lines };
}
