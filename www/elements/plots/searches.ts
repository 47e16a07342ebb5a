// The curves of Best λ, Best ρ and the race.
import { html, nothing } from "lit";
import { guard } from "lit/directives/guard.js";
import type { Method, Model } from "../../api/types.js";
import { LONGEST_RACE_MS, type Searches } from "../../state/searches.js";
import type { Sweep } from "../../state/sweep.js";
import { brief, counted, methodName, relativeGap, rounded } from "../../state/words.js";
import type { Part } from "../controls/controls.js";
import { type Chart, type Curve, overlaid, type Series } from "./chart.js";

const NO_GAIN = "The error falls all the way to the smallest λ tried, so smoothing does not help these data.";
const METHODS: Method[] = ["paper", "fast"];
/** Browsers keep their clocks coarser than this. */
const TICK_MS = 0.1;

export function sweepPlot(symbol: "λ" | "ρ", sweep: Sweep | undefined, value: number, paper?: number): Part {
  if (!sweep) return nothing;
  const { curve, best, measure = "", range = [] } = sweep;
  const isAtTheEnd = best !== undefined && best <= 1.01 * (curve[0]?.value ?? 0);
  const text = isAtTheEnd && symbol === "λ" ? NO_GAIN : sweep.remark;
  const remark = text ? html`<p class="hint">${text}</p>` : nothing;
  if (curve.length === 0) return remark;
  const chart = (): Chart => {
    // The axis spans the whole range from the start, so that it stands still while the curve grows.
    const x = [...new Set([...range, ...curve.map(({ value }) => value)].map(rounded))].sort((a, b) => a - b);
    const errors = (isCutOff: boolean): Series["values"] =>
      x.map(
        (at) => curve.find((trial) => rounded(trial.value) === at && !!trial.isCutOff === isCutOff)?.error,
      );
    const series: Series[] = [{ label: symbol === "λ" ? "error" : "steps", hue: 0, values: errors(false) }];
    if (curve.some(({ isCutOff }) => isCutOff))
      series.push({ label: "more than", hue: 1, style: "points", pointSize: 7, values: errors(true) });
    return {
      title: measure,
      xLabel: symbol,
      logX: true,
      x,
      marks: { paper, best },
      series,
      isOverlaid: true,
    };
  };
  return html`<denoiser-plot .chart=${guard([sweep], chart)} .marker=${value}></denoiser-plot>${remark}`;
}

export function racePlot(model: Model, laps: Searches["race"] | undefined): Part {
  if (!laps) return nothing;
  const lap = (method: Method, hue: number): Curve => ({
    label: methodName(model, method),
    hue,
    points: (laps[method] ?? []).map((step) => [Math.max(TICK_MS, step.solveMs), relativeGap(step)]),
  });
  const chart = (): Chart => ({
    title: "Gap against the clock",
    xLabel: "ms",
    logX: true,
    ...overlaid(METHODS.map(lap)),
  });
  const results = METHODS.map((method) => {
    const { done, iterations = 0, solveMs = 0 } = laps[method]?.at(-1) ?? {};
    const outcome = done ? "" : solveMs > LONGEST_RACE_MS ? ", cut off" : " so far";
    return html`<li>${methodName(model, method)}: <b>${brief(solveMs)} ms</b>, ${counted(iterations, "step")}${outcome}</li>`;
  });
  return html`<div class="race">
    <denoiser-plot .chart=${guard([laps], chart)}></denoiser-plot>
    <ul class="legend">${results}</ul>
  </div>`;
}
