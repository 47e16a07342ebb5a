// <denoiser-directions>: noisy and restored under a divider, the plain angles, and one pixel on its manifold.
import { html, nothing, type TemplateResult } from "lit";
import type { Signal } from "../../../worker/types.js";
import { putPicture } from "../../qr/paint.js";
import type { Overlay, Sides } from "../map/divided.js";
import { DividedView } from "../map/divided-view.js";
import { coloursOf } from "./colours.js";
import { drawDial } from "./dial.js";

/** In the units of an overlay. */
const [RING_RADIUS, POINTER_SIDE] = [11, 9];

export interface DirectionsDrawing {
  signal: Signal;
  relaxed: Float32Array;
  /** The pixels around which the relaxation is not tight. */
  rings: number[];
  /** What the same smoothing makes of the plain angles, once that is known. */
  plain: Float32Array | undefined;
  pointed: number;
  /** They follow the captions of the noisy, the restored and the plain picture. */
  notes: string[];
}

export function sizeOf({ graph }: Signal): [width: number, height: number] {
  return graph.kind === "grid" ? [graph.width, graph.height] : [1, 1];
}

export class DirectionsView extends DividedView<DirectionsDrawing> {
  /** Pointing and dragging the divider change no colours, and a photograph has a million of them. */
  readonly #colours = new WeakMap<object, Uint8ClampedArray<ArrayBuffer>>();

  protected override render(): TemplateResult {
    const { signal, notes = [], rings = [] } = this.drawing ?? {};
    const [width, height] = signal ? sizeOf(signal) : [1, 1];
    const [noisy, restored, plain] = notes;
    return html`<figure>
        <figcaption><b>Noisy <span>${noisy}</span></b><b>Restored <span>${restored}</span></b></figcaption>
        ${this.renderDivided("The picture", width / height)}
      </figure>
      <div class="lesser">
        ${signal?.truth ? html`<figure class="plain"><figcaption><b>Plain angle <span>${plain}</span></b></figcaption><canvas role="img" aria-label="The same smoothing of the plain angle, which tears where red wraps round"></canvas></figure>` : nothing}
        <figure class="dial"><figcaption>One pixel</figcaption><canvas role="img" aria-label="The marked pixel on its ${signal?.d === 3 ? "sphere" : "circle"}"></canvas></figure>
      </div>
      <ul class="legend"><li>One pixel: ○ noisy ● restored${signal?.truth ? " ― true" : ""}</li>
        ${rings.length ? html`<li>Rings: not tight</li>` : nothing}</ul>
      ${this.renderButtons("Picture")}`;
  }

  protected sidesOf({ signal, relaxed, rings, plain, pointed }: DirectionsDrawing): Sides {
    const { d, data, truth, brightness = new Float32Array() } = signal;
    const [width, height] = sizeOf(signal);
    const side = (vectors: Float32Array | Float64Array) => {
      const colours = this.#colours.get(vectors) ?? coloursOf(vectors, brightness);
      this.#colours.set(vectors, colours);
      return { colours };
    };
    const at = (vectors: Float32Array | Float64Array) => [
      ...vectors.subarray(d * pointed, d * (pointed + 1)),
    ];
    const [dial, rival] = ["dial", "plain"].map((name) =>
      this.querySelector<HTMLCanvasElement>(`.${name} canvas`),
    );
    const overlay: Overlay = (context, view) => {
      drawMarks(context, rings.map(view.placeOf), view.placeOf(pointed));
      // The dial has its size from the same layout, so it is drawn whenever the picture is.
      if (dial) drawDial(dial, { noisy: at(data), restored: at(relaxed), truth: truth && at(truth) });
    };
    // While the plain angles are smoothed anew, their picture is empty.
    if (rival)
      putPicture(rival, {
        width,
        height,
        data: plain ? side(plain).colours : new Uint8ClampedArray(4 * width * height),
      });
    return { width, height, before: side(data), after: side(relaxed), overlay };
  }
}

function drawMarks(context: CanvasRenderingContext2D, rings: number[][], [x = 0, y = 0]: number[]): void {
  const marks = new Path2D();
  marks.rect(x - POINTER_SIDE / 2, y - POINTER_SIDE / 2, POINTER_SIDE, POINTER_SIDE);
  for (const [x = 0, y = 0] of rings) {
    marks.moveTo(x + RING_RADIUS, y);
    marks.arc(x, y, RING_RADIUS, 0, 2 * Math.PI);
  }
  Object.assign(context, { strokeStyle: "#000a", lineWidth: 4 }).stroke(marks);
  Object.assign(context, { strokeStyle: "white", lineWidth: 2 }).stroke(marks);
}
