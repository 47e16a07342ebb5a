// The convergence plots of a run.
import { html, nothing, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import type { Fields, Figures } from "../../worker/types.js";
import type { Chart, Series } from "./plot.js";
import type { Run } from "./run.js";
import { relativeGap } from "./words.js";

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

/** Without a `feasibleSet`, only the lab's own `diagnostics`. */
export function runPlots(run: Run<Fields>, feasibleSet: string | undefined, diagnostics: unknown): unknown {
  const charts = feasibleSet ? convergenceCharts(feasibleSet, run.job?.truth !== undefined) : [];
  const plots = charts.map((chart) => runPlot(chart, run.history.figures, run.shown?.figures.iterations));
  return plots.length || diagnostics ? html`<div class="plots">${plots}${diagnostics}</div>` : nothing;
}

function convergenceCharts(feasibleSet: string, hasTruth: boolean): RunChart[] {
  const charts: RunChart[] = [
    { title: "Gap", lines: [["relative", relativeGap]] },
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

export function runPlot(
  { title, lines }: RunChart,
  figures: Figures[],
  marker: number | undefined,
): TemplateResult {
  const chart = (): Chart => {
    // At step 0 nothing has moved yet, so the residuals mean nothing.
    const steps = figures.filter(({ iterations }) => iterations > 0);
    const series = lines.map(
      ([label, value], hue): Series => ({
        label,
        hue,
        style: hue ? "dashed" : "solid",
        values: steps.map(value),
      }),
    );
    // Most of a long run's story is in its first steps.
    const logX = (steps.at(-1)?.iterations ?? 0) > 80;
    return { title, logX, xLabel: "step", x: steps.map(({ iterations }) => iterations), series };
  };
  return html`<denoiser-plot .chart=${guard([figures, title], chart)} .marker=${marker}></denoiser-plot>`;
}
