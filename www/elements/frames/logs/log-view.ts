// A log's angles against time, before and after, with its outliers and gaps marked.

import { html, nothing, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import { MODELS } from "../../../generated/models.js";
import type { FrameLab } from "../../../state/frames/rules.js";
import type { Review, Signal } from "../../../worker/types.js";
import { button } from "../../controls/controls.js";
import type { Context } from "../../lab/settings-element.js";
import type { Band, Chart, Series } from "../../plots/chart.js";
import { nodeCount } from "../nodes.js";
import type { Drawn } from "../views.js";

/** The first row on show, and the one after the last. */
type Window = [from: number, to: number];

/** More rows than this are drawn as the extremes of each stretch. */
const MOST_POINTS = 900;
const FEWEST_ROWS = 8;

const timesOfSignals = new WeakMap<Signal, Float64Array>();

export function logView(
  { state, experiment }: Context<FrameLab>,
  drawn: Drawn,
  review: Review,
): TemplateResult {
  const { signal, rival } = drawn;
  const rows = nodeCount(signal.graph);
  const times = timesOf(signal);
  const [from, to] = within(state.notes.window ?? [0, rows], rows);
  const show = (window: Window): void => experiment.note({ window });
  const zoomTo = ({ detail }: CustomEvent<[number, number]>): void =>
    show([
      times.findIndex((time) => time >= detail[0]),
      times.findLastIndex((time) => time <= detail[1]) + 1,
    ]);
  const scale = (factor: number) => () =>
    show([from, to].map((end) => (from + to) / 2 + factor * (end - (from + to) / 2)) as Window);
  const pan = (event: Event): void => {
    const start = (event.target as HTMLInputElement).valueAsNumber;
    show([start, start + to - from]);
  };
  const plot = (title: string, angle?: number): TemplateResult =>
    html`<denoiser-plot .chart=${guard([review, rival, from, to], () => chart(drawn, review, [from, to], title, angle))}></denoiser-plot>`;
  const isWhole = to - from === rows;
  return html`<div class="log" @plot-select=${zoomTo} @dblclick=${() => show([0, rows])}>
    ${review.names.map(plot)}${plot("Change")}
    <ul class="legend">
      <li>${signal.timeStep ? "time since the first row" : "row"} →</li>
      <li><i class="key hue-3"></i>before</li>
      <li><i class="key hue-0"></i>after</li>
      ${rival ? html`<li><i class="key hue-2 dashed"></i>${MODELS[rival.model].title}</li>` : nothing}
      ${review.changes.some(({ kind }) => kind === "spike") ? html`<li><span class="hue-1">▼</span> spike</li>` : nothing}
      ${signal.nodeWeights ? html`<li><i class="gap"></i>gap</li>` : nothing}
    </ul>
    <div class="row zoom">
      ${button("Zoom in", scale(0.4), to - from <= FEWEST_ROWS)}${button("Zoom out", scale(2.5), isWhole)}
      ${
        isWhole
          ? html`<span class="hint">Or drag across a plot.</span>`
          : html`<input type="range" aria-label="First row on show" min="0" max=${rows - (to - from)} .value=${String(from)} @input=${pan}>`
      }
    </div>
  </div>`;
}

function within([from, to]: Window, rows: number): Window {
  const length = Math.min(rows, Math.max(FEWEST_ROWS, Math.round(to - from)));
  const start = Math.min(rows - length, Math.max(0, Math.round(from)));
  return [start, start + length];
}

/** From the edge weights, so that they rise even where the file's clock does not. */
function timesOf(signal: Signal): Float64Array {
  const known = timesOfSignals.get(signal);
  if (known) return known;
  const times = new Float64Array(nodeCount(signal.graph));
  for (let row = 1; row < times.length; row++)
    times[row] =
      (times[row - 1] ?? 0) + (signal.timeStep ? signal.timeStep / (signal.edgeWeights?.[row - 1] || 1) : 1);
  timesOfSignals.set(signal, times);
  return times;
}

/** Without an `angle`, the change. */
function chart(
  { signal, rival }: Drawn,
  result: Review,
  [from, to]: Window,
  title: string,
  angle?: number,
): Chart {
  const times = timesOf(signal);
  const count = result.after.length / times.length;
  const isSpike = new Uint8Array(times.length);
  for (const { kind, first, last } of result.changes) if (kind === "spike") isSpike.fill(1, first, last + 1);
  const isMissing = (row: number): boolean => signal.nodeWeights?.[row] === 0;
  const valueIn = (angles: Float32Array) => (row: number) => angles[row * count + (angle ?? 0)] ?? 0;
  const change = (row: number): number => result.moved[row] ?? 0;
  const [raw, cleaned] =
    angle === undefined ? [change, change] : [valueIn(result.before), valueIn(result.after)];
  const rows = extremes([from, to], (row) => (isMissing(row) ? Number.NaN : raw(row)));
  const known = rows.map((row) => (isMissing(row) ? null : orNull(raw(row))));
  const series: Series[] = [
    { label: angle === undefined ? "change" : "before", hue: 3, values: known, thin: true },
  ];
  if (angle !== undefined) series.push({ label: "after", hue: 0, values: rows.map(cleaned).map(orNull) });
  if (angle !== undefined && rival?.fields.review) {
    const values = rows.map(valueIn(rival.fields.review.after)).map(orNull);
    series.push({ label: MODELS[rival.model].title, hue: 2, style: "dashed", values });
  }

  // Outliers run off the plot, or they would flatten all else.
  let [least, most] = angle === undefined ? [0, 0] : [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  const bands: Band[] = [];
  for (let row = from; row < to; row++) {
    const kind = isSpike[row] ? "outlier" : isMissing(row) ? "gap" : undefined;
    const values = kind ? (angle === undefined ? [] : [cleaned(row)]) : [raw(row), cleaned(row)];
    for (const value of values.filter(Number.isFinite))
      [least, most] = [Math.min(least, value), Math.max(most, value)];
    const last = bands.at(-1);
    const time = times[row] ?? 0;
    if (kind && last?.kind === kind && last.to === times[row - 1]) last.to = time;
    else if (kind) bands.push({ kind, from: time, to: time });
  }
  if (least > most) [least, most] = [0, 0];
  const margin = Math.max(0.12 * (most - least), 0.005);
  return {
    title: `${title} (°)`,
    xLabel: "",
    x: rows.map((row) => times[row] ?? 0),
    series,
    yRange: [angle === undefined ? 0 : least - margin, most + margin],
    height: angle === undefined ? 84 : count === 1 ? 260 : 118,
    bands,
  };
}

/** A row that was left empty has no angle, and breaks the line. */
function orNull(angle: number): number | null {
  return Number.isNaN(angle) ? null : angle;
}

/** The rows of each stretch's least and largest value, in order, so that no spike is lost. */
function extremes([from, to]: Window, value: (row: number) => number): number[] {
  const rows = new Set([from]);
  const length = Math.ceil((2 * (to - from)) / MOST_POINTS);
  for (let start = from; start < to; start += length) {
    let [low, high] = [start, start];
    for (let row = start; row < Math.min(to, start + length); row++) {
      if (value(row) < value(low) || Number.isNaN(value(low))) low = row;
      if (value(row) > value(high) || Number.isNaN(value(high))) high = row;
    }
    rows.add(Math.min(low, high)).add(Math.max(low, high));
  }
  return [...rows.add(to - 1)];
}
