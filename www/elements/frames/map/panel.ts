// A crystal map in the frame lab: its pictures, their key, and the frame under the cursor.

import { html, nothing, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import type { Phase } from "../../../api/types.js";
import { type FrameLab, KEY_SIDE, keyedPhases } from "../../../state/frames/rules.js";
import { brief } from "../../../state/words.js";
import type { Figures, Signal } from "../../../worker/types.js";
import { segmented, slider } from "../../controls/controls.js";
import type { Context } from "../../lab/settings-element.js";
import { painted, putPicture } from "../../qr/paint.js";
import type { Drawing, Pane } from "../scene/types.js";

const COLOURINGS = {
  orientation: "Inverse pole figure",
  deviation: "From the grain's mean",
  misorientation: "Local misorientation",
};

export function mapPanel({ state, experiment, bound, control }: Context<FrameLab>): TemplateResult {
  const { settings, findings, notes } = state;
  const { colouring } = settings;
  const signal = state.last?.run.scene.signal;
  const { graph, map } = signal ?? {};
  const { picture: before, keys = [] } = findings.mapBefore ?? {};
  const after = findings.mapAfter;
  const drawing = (): unknown =>
    before && map && graph?.kind === "grid" ? { ...map, ...graph, before, after } : undefined;
  const key = (colours: Uint8Array, at: number): TemplateResult => {
    const phase = colouring === "orientation" ? map?.phases[keyedPhases(map.phases)[at] ?? 0] : undefined;
    const data = Uint8ClampedArray.from(colours);
    const names = map?.phases
      .filter(({ laueClass }) => laueClass === phase?.laueClass)
      .map(({ name }) => name);
    return html`<figure class=${phase ? "" : "scale"}>
      <canvas aria-hidden="true" ${painted([colours], (canvas) => putPicture(canvas, { width: KEY_SIDE, height: KEY_SIDE, data }))}></canvas>
      <figcaption><bdi>${names?.join(", ")}</bdi> <span>${phase ? corners(phase) : `0° to ${brief(before?.most ?? 0)}°`}</span></figcaption>
    </figure>`;
  };
  const point = (pointed: number): void => {
    if (pointed !== notes.pointed) experiment.note({ pointed });
  };
  return html`${control("view", segmented("Colouring", COLOURINGS, ...bound("colouring")))}
    <div class="map">
      <denoiser-map .drawing=${guard([before, after], drawing)} .onPoint=${point}></denoiser-map>
      <div class="keys">${keys.map(key)}${signal ? pointedPixel(signal, notes.pointed, findings.mapFrame) : nothing}</div>
    </div>`;
}

/** Until its cleaned `frame` is known, the pixel is drawn as it was measured. */
function pointedPixel(
  { data, graph, map }: Signal,
  node: number | undefined,
  frame: Float64Array | undefined,
): TemplateResult {
  if (node === undefined || graph.kind !== "grid")
    return html`<p class="hint">Point at the map to see a pixel's crystal axes.</p>`;
  const drawing = (): Drawing => {
    const layers = [{ style: "iterate", frames: frame ?? data.slice(9 * node, 9 * node + 9) } as const];
    const panes: Pane[] = [{ kind: "sphere", title: "", layers, box: [0, 0, 1, 1] }];
    return { graph: { kind: "path", length: 1 }, d: 3, k: 3, cursor: 0, panes };
  };
  const name = map?.phases[(map.phaseOf[node] ?? 0) - 1]?.name ?? (frame ? "filled in" : "not indexed");
  return html`<figure class="pointed">
    <denoiser-scene .drawing=${guard([data, node, frame], drawing)}></denoiser-scene>
    <figcaption><span>pixel ${node % graph.width}, ${Math.floor(node / graph.width)}: <bdi>${name}</bdi></span></figcaption>
  </figure>`;
}

export function mapRemark({ errors }: Partial<Figures> = {}): string {
  return errors
    ? `The typical error falls from ${errors.map(brief).join("° to ")}°.`
    : "The proof does not cover how they were found.";
}

export function grainForm({ bound }: Context<FrameLab>): unknown[] {
  return [
    slider({ label: "Boundary angle (°)", range: [1, 20], step: 0.5 }, ...bound("boundaryAngle")),
    slider({ label: "Largest hole", range: [0, 100], step: 1 }, ...bound("largestHole")),
  ];
}

/** Which of the crystal's directions lies along the sample's normal. */
function corners({ laueClass }: Phase): string {
  const named: Record<number, string> = {
    3: "001, green 100, blue 010",
    5: "001, green 100, blue 110",
    9: "0001, green 2-1-10, blue 10-10",
    10: "001, green 101, blue 011",
    11: "001, green 101, blue 111",
  };
  return `red ${named[laueClass] ?? "along the main axis"}`;
}
