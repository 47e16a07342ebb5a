// A picture of directions in the frame lab.
import { html, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import type { FrameLab } from "../../../state/frames/rules.js";
import type { OwnPhoto } from "../../../state/frames/sources.js";
import type { State } from "../../../state/types.js";
import { degreesOff } from "../../../state/words.js";
import type { Context } from "../../lab/settings-element.js";
import type { Drawn } from "../views.js";
import { cores } from "./colours.js";
import { type DirectionsDrawing, sizeOf } from "./view.js";

/** Until the reader points at a pixel, it is one on the restored side. */
export function pointedPixel({ notes }: State<FrameLab>, { signal }: Drawn): number {
  const [width, height] = sizeOf(signal);
  return notes.pointed ?? Math.floor(0.4 * height) * width + Math.floor(0.62 * width);
}

export function directionsPanel({ state, experiment }: Context<FrameLab>, drawn: Drawn): TemplateResult {
  const { signal, fields, figures } = drawn;
  const { plain } = state.findings;
  const pointed = pointedPixel(state, drawn);
  const drawing = (): DirectionsDrawing => ({
    signal,
    relaxed: fields.relaxed,
    // Until a run has ended, a pixel that is off the manifold may only be on its way there.
    rings: figures.done ? cores(fields.relaxed, signal.d, sizeOf(signal)[0], fields.loose) : [],
    plain: plain?.directions,
    pointed,
    notes: [signal.noisyDegrees, figures.iterations ? figures.degrees : null, plain?.degrees].map(degreesOff),
  });
  const point = (pointed: number): void => {
    if (pointed !== state.notes.pointed) experiment.note({ pointed });
  };
  return html`<div class="scene directions"><denoiser-directions .drawing=${guard([fields, plain, pointed], drawing)} .onPoint=${point}></denoiser-directions></div>`;
}

export function photoSummary({ name, description }: OwnPhoto, download: unknown): TemplateResult {
  return html`<div class="summary photo-summary"><p role="status"><strong><bdi>${name}</bdi>:</strong> ${description}</p>${download}</div>`;
}
