// The frame lab's panels: the 3D view, the components, and the matrix under the cursor.

import { html, nothing, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import { MODELS } from "../../generated/models.js";
import type { FrameLab } from "../../state/frames/rules.js";
import { LAYERS, PRESETS } from "../../state/frames/settings.js";
import { lists } from "../../state/settings.js";
import type { State } from "../../state/types.js";
import { decimals, degreesOff } from "../../state/words.js";
import type { Figures, FrameFields, Signal, Variable } from "../../worker/types.js";
import type { Focus } from "../controls/algorithm.js";
import { type Bound, checkbox, saveButton, segmented, slider } from "../controls/controls.js";
import type { Context } from "../lab/settings-element.js";
import type { Chart, Series } from "../plots/chart.js";
import type { FrameSettings } from "../public.js";
import { isField, nodeCount, spread } from "./nodes.js";
import { panesOfOne, panesOfSeveral, type Subject } from "./panes.js";
import type { Drawing, Layer } from "./scene/types.js";

/** The pictures on show. Their model is the one that they were made with, and the rest of `settings` says how they are drawn. */
export interface Drawn {
  signal: Signal;
  figures: Figures;
  fields: FrameFields;
  /** The other model's answer on the same data. */
  rival: FrameLab["findings"]["rival"] | undefined;
  settings: FrameSettings;
}

export function drawnOf({ last, settings, findings }: State<FrameLab>): Drawn | undefined {
  if (!last) return undefined;
  const { run, snapshot } = last;
  const [{ signal }, { model }] = [run.scene, run.settings];
  const fields = findings.overruled ?? snapshot.fields;
  return { ...snapshot, fields, signal, rival: findings.rival, settings: { ...settings, model } };
}

const TITLES = { truth: "True", noisy: "Noisy", iterate: "Restored" };
const VIEWS = { both: "Both", sphere: "Sphere", glyphs: "Bodies" };
const BODY_PARTS = ["Nose", "fin", "wing"];
const MOST_PLOTTED_NODES = 600;
const MOST_SHOWN_ROWS = 6;
const SUBSCRIPTS = "₁₂₃₄₅₆";

function cursorOf({ signal, settings }: Drawn): number {
  return Math.min(settings.cursor, nodeCount(signal.graph) - 1);
}

function layersOf({ signal, figures, fields, settings }: Drawn): Layer[] {
  // Until a run has ended, a frame that is off the manifold may only be on its way there.
  const loose = figures.done ? fields.loose : undefined;
  const layers: Layer[] = [
    ...(signal.truth ? [{ style: "truth", frames: signal.truth } as const] : []),
    { style: "noisy", frames: signal.data, weights: signal.nodeWeights },
    { style: "iterate", frames: fields.relaxed, loose },
  ];
  return layers.filter(({ style }) => lists(settings.layers, style));
}

function drawing(drawn: Drawn): Drawing {
  const { signal, settings, rival, figures } = drawn;
  const { graph, d, k } = signal;
  const layers = layersOf(drawn);
  const restored = figures.iterations ? degreesOff(figures.degrees) : "";
  const notes = { truth: "", noisy: degreesOff(signal.noisyDegrees), iterate: restored };
  const alone = layers.map(
    (layer): Subject => ({ title: TITLES[layer.style], note: notes[layer.style], layers: [layer] }),
  );
  const backdrop = layers.filter(({ style }) => style !== "iterate");
  const shown = { graph, d, k, cursor: cursorOf(drawn) };
  const bodies = alone.length > 1 ? alone.filter(({ title }) => title !== TITLES.truth) : alone;
  if (!settings.compare && !(settings.sideBySide && layers.length > 0))
    return { ...shown, panes: panesOfOne(graph, settings.view, layers, bodies) };
  const subjects = settings.sideBySide
    ? alone
    : [{ title: MODELS[settings.model].title, note: notes.iterate, layers }];
  // The rival's pane stays while its answer is worked out, so that the view does not jump.
  if (settings.compare) {
    const answer: Layer[] = rival
      ? [{ style: "iterate", frames: rival.fields.relaxed, loose: rival.fields.loose }]
      : [];
    subjects.push({
      title: MODELS[settings.compareModel].title,
      note: degreesOff(rival?.figures.degrees),
      layers: [...(settings.sideBySide ? [] : backdrop), ...answer],
    });
  }
  return { ...shown, panes: panesOfSeveral(graph, settings.view, subjects) };
}

export function scenePanel(drawn: Drawn | undefined): TemplateResult {
  const { signal, fields, rival, settings } = drawn ?? {};
  const { compare, compareModel, view, layers, sideBySide, cursor } = settings ?? {};
  const inputs = [signal, fields, rival, compare && compareModel, view, layers, sideBySide, cursor];
  const vectors = BODY_PARTS.slice(0, signal?.k ?? 0).map(
    (part, hue) => html`<li class="hue-${hue}"><b>${signal?.k === 1 ? "Direction" : part}</b></li>`,
  );
  const hasTrails = signal && (view === "sphere" || (view === "both" && !isField(signal.graph)));
  // A cursor that was set by hand holds the bodies at its frame.
  const flies = settings?.autoplay && settings.cursor === (PRESETS[settings.preset].cursor ?? 0);
  const keys = { noisy: "points", iterate: "thick", truth: "thin" };
  const trails = (drawn && hasTrails ? layersOf(drawn) : []).map(
    ({ style }) => html`<li><i class="key ${keys[style]}"></i>${TITLES[style].toLowerCase()}</li>`,
  );
  return html`<div class="scene">
    <denoiser-scene .drawing=${guard(inputs, () => drawn && drawing(drawn))} .flies=${flies}></denoiser-scene>${saveButton("3D view")}
    <ul class="legend">
      ${vectors}${trails}
      ${signal && signal.d > 3 ? html`<li>the first 3 of ${signal.d} coordinates</li>` : nothing}
    </ul>
  </div>`;
}

/** The cursor's first vector. A thumbnail is that vector's first entry along the signal. */
export function focusOf(drawn: Drawn): Focus {
  const { signal, fields } = drawn;
  const node = cursorOf(drawn);
  const thumbnail = (variable: Variable): TemplateResult => {
    const values = spread(nodeCount(signal.graph), 44).map(
      (at) => fields[variable]?.[at * signal.d * signal.k] ?? 0,
    );
    const reach = Math.max(1, ...values.map(Math.abs));
    const points = values.map(
      (value, at) => `${(44 * at) / Math.max(1, values.length - 1)},${22 - (19 * value) / reach}`,
    );
    return html`<svg viewBox="0 0 44 44"><polyline points=${points.join(" ")} stroke-width="1.5" /></svg>`;
  };
  return { node, name: `frame ${node}${signal.k > 1 ? ", vector\u00a01" : ""}`, thumbnail };
}

export function viewForm({ state, bound }: Context<FrameLab>): TemplateResult {
  const [shown, show] = bound("layers");
  const toggle = (layer: string, isOn: boolean): void =>
    show(LAYERS.filter((each) => (each === layer ? isOn : lists(shown, each))).join(" ") || "none");
  const layers = LAYERS.filter((layer) => !state.source || layer !== "truth");
  return html`<div class="row view-bar">
    ${segmented("View", VIEWS, ...bound("view"))}
    ${layers.map((layer) => checkbox(TITLES[layer], lists(shown, layer), (isOn) => toggle(layer, isOn)))}
    ${checkbox("Side by side", ...bound("sideBySide"))}
  </div>`;
}

/** The numbers from 0 of as many rows or columns as are shown. */
function shownOf(count: number): number[] {
  return Array.from({ length: Math.min(count, MOST_SHOWN_ROWS) }, (_, at) => at);
}

export function componentsPanel(drawn: Drawn, ...[column, onColumn]: Bound<number>): TemplateResult {
  const { signal, fields, settings } = drawn;
  const { d, k } = signal;
  const vector = Math.min(column, k - 1);
  // Of a field, the cursor's row is plotted.
  const length = signal.graph.kind === "grid" ? signal.graph.width : nodeCount(signal.graph);
  const row = Math.floor(cursorOf(drawn) / length);
  const title = `${signal.graph.kind === "grid" ? `Row ${row}` : "Components"} of vector ${vector + 1}`;
  const chart = (): Chart => {
    const nodes = spread(length, MOST_PLOTTED_NODES).map((at) => row * length + at);
    const styles = { truth: "dashed", noisy: "points", iterate: "solid" } as const;
    const series = layersOf(drawn).flatMap(({ style, frames, weights }) =>
      shownOf(d).map((entry): Series => {
        const values = nodes.map((node) =>
          weights?.[node] === 0 ? null : frames[(node * k + vector) * d + entry],
        );
        const label = `x${SUBSCRIPTS[entry]}`;
        return { label, hue: entry % 3, style: styles[style], quiet: style !== "iterate", values };
      }),
    );
    return { title, xLabel: "index", x: nodes, series, yRange: [-1.05, 1.05], height: 170 };
  };
  const columns = Object.fromEntries(shownOf(k).map((at) => [at, String(at + 1)]));
  return html`<div class="components">
    <denoiser-plot .chart=${guard([signal, fields, vector, row, settings.layers], chart)} .marker=${cursorOf(drawn)}></denoiser-plot>
    ${k > 1 ? segmented("Vector", columns, String(vector), (at) => onColumn(Number(at))) : nothing}
  </div>`;
}

export function matrixPanel(drawn: Drawn, onCursor: (cursor: unknown) => void): TemplateResult {
  const { signal, fields } = drawn;
  const { d, k } = signal;
  const cursor = cursorOf(drawn);
  const matrix = (title: string, frames: ArrayLike<number>): TemplateResult => html`<table class="matrix">
    <caption>${title}</caption>
    ${shownOf(d).map((row) => html`<tr>${shownOf(k).map((column) => html`<td>${decimals(frames[(cursor * k + column) * d + row] ?? 0, 3)}</td>`)}</tr>`)}
  </table>`;
  const isLoose = fields.loose.includes(cursor);
  return html`<div class="cursor">
    ${slider({ label: "Frame", range: [0, nodeCount(signal.graph) - 1 || 1], step: 1 }, cursor, onCursor)}
    <div class="matrices">
      ${signal.nodeWeights?.[cursor] === 0 ? html`<p class="hint">No data here</p>` : matrix("Data", signal.data)}
      ${matrix(isLoose ? "Iterate, off the manifold" : "Iterate", fields.relaxed)}
    </div>
    ${d > MOST_SHOWN_ROWS ? html`<p class="hint">The top left of a ${d}×${k} matrix.</p>` : nothing}
  </div>`;
}
