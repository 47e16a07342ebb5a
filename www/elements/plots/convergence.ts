// The convergence plots of a run.

import { html, nothing, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import type { Lab, Shown } from "../../state/types.js";
import { brief, methodName, relativeGap } from "../../state/words.js";
import type { Figures } from "../../worker/types.js";
import { folded, type Part } from "../controls/controls.js";
import { isShown } from "../lab/layout.js";
import { type Chart, overlaid, type Series } from "./chart.js";

type Line = [label: string, value: (figures: Figures) => number | null | undefined];

export interface RunChart {
  title: string;
  lines: Line[];
}

export function spreadChart(title: string, key: "distance" | "norms" | "products"): RunChart {
  return {
    title,
    lines: [
      ["mean", (figures) => figures[key]?.mean],
      ["worst", (figures) => figures[key]?.worst],
    ],
  };
}

/** The one plot that tells a run's story, over the faint curves of earlier runs. */
export function gapPlot(shown: Shown<Lab> | undefined): TemplateResult {
  const { scene: { job } = {}, curve: figures, earlier = [] } = shown?.run ?? {};
  const points = (run: Figures[] = []): [number, number][] =>
    run.filter(({ iterations }) => iterations > 0).map((each) => [each.iterations, relativeGap(each)]);
  const chart = (): Chart => {
    const curves = overlaid([
      ...earlier.map((run) => ({
        label: "",
        tag: `ρ = ${brief(run[0]?.rho ?? 0)}`,
        hue: 3,
        quiet: true,
        points: points(run),
      })),
      {
        label: job?.kind === "blur" ? "Deblurring" : job ? methodName(job.model, job.method) : "",
        hue: 0,
        points: points(figures),
      },
    ]);
    return {
      title: "Gap to the optimum, at most",
      xLabel: "step",
      logX: isLong(curves.x),
      height: 168,
      ...curves,
    };
  };
  return html`<denoiser-plot class="gap" .chart=${guard([figures], chart)} .marker=${shown?.snapshot.figures.iterations}></denoiser-plot>`;
}

/** Without a `feasibleSet`, only the lab's own `diagnostics`, which are then not folded. */
export function lesserPlots(
  shown: Shown<Lab> | undefined,
  feasibleSet: string | undefined,
  diagnostics: unknown,
): Part {
  const job = shown?.run.scene.job;
  const charts = feasibleSet
    ? convergenceCharts(feasibleSet, job?.truth !== undefined).slice(job?.kind === "blur" ? 1 : 0)
    : [];
  const plots = charts.map((chart) => runPlot(chart, shown));
  const all = html`<div class="plots">${plots}${diagnostics}</div>`;
  return feasibleSet ? folded("More plots", all) : isShown(diagnostics) ? all : nothing;
}

/** Most of a long run's story is in its first steps, so it gets a logarithmic axis. */
function isLong(steps: number[]): boolean {
  return (steps.at(-1) ?? 0) > 80;
}

function convergenceCharts(feasibleSet: string, hasTruth: boolean): RunChart[] {
  const charts: RunChart[] = [
    {
      title: "Residuals",
      lines: [
        ["primal", (figures) => figures.primalResidual],
        ["dual", (figures) => figures.dualResidual],
      ],
    },
    spreadChart(`Distance to the ${feasibleSet}`, "distance"),
  ];
  return hasTruth
    ? [...charts, { title: "Error against the truth", lines: [["mean square", (figures) => figures.error]] }]
    : charts;
}

export function runPlot({ title, lines }: RunChart, shown: Shown<Lab> | undefined): TemplateResult {
  const [figures, marker] = [shown?.run.curve, shown?.snapshot.figures.iterations];
  const chart = (): Chart => {
    // At step 0 nothing has moved yet, so the residuals mean nothing.
    const steps = figures?.filter(({ iterations }) => iterations > 0) ?? [];
    const series = lines.map(
      ([label, value], hue): Series => ({
        label,
        hue,
        style: hue ? "dashed" : "solid",
        values: steps.map(value),
      }),
    );
    const x = steps.map(({ iterations }) => iterations);
    return { title, logX: isLong(x), xLabel: "step", x, series };
  };
  return html`<denoiser-plot .chart=${guard([figures, title], chart)} .marker=${marker}></denoiser-plot>`;
}
