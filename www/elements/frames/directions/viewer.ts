// Draws a picture of directions: noisy and restored under a divider, the plain angles, and one pixel on its manifold.
import { putPicture } from "../../qr/paint.js";
import { DividedPicture, type Overlay } from "../map/divided.js";
import type { Viewer } from "../map/types.js";
import { coloursOf } from "./colours.js";
import { drawDial } from "./dial.js";
import { type DirectionsDrawing, sizeOf } from "./types.js";

/** In the units of an overlay. */
const RING_RADIUS = 11;
const POINTER_SIDE = 9;

export function createDirectionsViewer(
  canvas: HTMLCanvasElement,
  onPoint: (node: number) => void,
): Viewer<DirectionsDrawing> {
  const picture = new DividedPicture(canvas, onPoint);
  const beside = (name: string): HTMLCanvasElement | null | undefined =>
    canvas.closest(".directions")?.querySelector(`.${name} canvas`);
  // Pointing and dragging the divider change no colours, and a photograph has a million of them.
  const known = new WeakMap<object, Uint8ClampedArray<ArrayBuffer>>();
  return {
    move: (...args) => picture.move(...args),
    drawNow: () => picture.drawNow(),
    dispose: () => picture.dispose(),
    show({ signal, relaxed, rings, plain, pointed }, divider) {
      const { d, data, truth, brightness = new Float32Array() } = signal;
      const [width, height] = sizeOf(signal);
      const colours = (vectors: Float32Array | Float64Array): Uint8ClampedArray<ArrayBuffer> => {
        const colours = known.get(vectors) ?? coloursOf(vectors, brightness);
        known.set(vectors, colours);
        return colours;
      };
      const at = (vectors: Float32Array | Float64Array): number[] => [
        ...vectors.subarray(d * pointed, d * pointed + d),
      ];
      const dial = beside("dial");
      const overlay: Overlay = (context, view) => {
        drawMarks(context, rings.map(view.placeOf), view.placeOf(pointed));
        // The dial has its size from the same layout, so it is drawn whenever the picture is.
        if (dial) drawDial(dial, { noisy: at(data), restored: at(relaxed), truth: truth && at(truth) });
      };
      picture.show({
        width,
        height,
        before: { colours: colours(data) },
        after: { colours: colours(relaxed) },
        divider,
        overlay,
      });
      const rival = beside("plain");
      // While the plain angles are smoothed anew, their picture is empty.
      if (rival)
        putPicture(rival, {
          width,
          height,
          data: plain ? colours(plain) : new Uint8ClampedArray(4 * width * height),
        });
    },
  };
}

function drawMarks(context: CanvasRenderingContext2D, rings: number[][], [x = 0, y = 0]: number[]): void {
  const marks = new Path2D();
  marks.rect(x - POINTER_SIDE / 2, y - POINTER_SIDE / 2, POINTER_SIDE, POINTER_SIDE);
  for (const [x = 0, y = 0] of rings) {
    marks.moveTo(x + RING_RADIUS, y);
    marks.arc(x, y, RING_RADIUS, 0, 2 * Math.PI);
  }
  for (const [strokeStyle, lineWidth] of [
    ["#000a", 4],
    ["white", 2],
  ] as const)
    Object.assign(context, { strokeStyle, lineWidth }).stroke(marks);
}
