// Fields as pictures.
import type { Picture } from "../../api/types.js";
import type { QrSettings } from "../../elements/public.js";
import type { PictureFields } from "../../worker/types.js";

export interface Size {
  width: number;
  height: number;
}

/** Three values a pixel, where −1 is black and 1 is white. */
export type Field = Float64Array | Float32Array | Int8Array;

const CHANNELS = { all: [0, 1, 2], red: [0, 0, 0], green: [1, 1, 1], blue: [2, 2, 2] } as const;

export function toPicture(
  field: Field,
  { width, height }: Size,
  channel: QrSettings["channel"] = "all",
  gain = 1,
): Picture {
  const data = new Uint8ClampedArray(4 * width * height);
  const [red, green, blue] = CHANNELS[channel];
  const scale = 127.5 * gain;
  for (let from = 0, to = 0; to < data.length; from += 3, to += 4) {
    data[to] = 127.5 + scale * (field[from + red] as number);
    data[to + 1] = 127.5 + scale * (field[from + green] as number);
    data[to + 2] = 127.5 + scale * (field[from + blue] as number);
    data[to + 3] = 255;
  }
  return { width, height, data };
}

/** Greys out the missing pixels, in place. */
export function withGaps(picture: Picture, weights: Float64Array | undefined): Picture {
  weights?.forEach((weight, at) => {
    if (weight === 0) picture.data.fill(128, 4 * at, 4 * at + 3);
  });
  return picture;
}

/** Black where the two agree, and each channel as bright as it is wrong. */
export function difference(a: Field, b: Field): Float32Array {
  const field = new Float32Array(a.length);
  for (let at = 0; at < a.length; at++) field[at] = Math.abs((a[at] as number) - (b[at] as number)) - 1;
  return field;
}

/** At η = 0 this is the solver's own rounding, which also breaks ties well. */
export function rounding({ u, rounding }: PictureFields, threshold: number): Int8Array {
  if (threshold === 0) return rounding;
  const corners = new Int8Array(u.length);
  for (let at = 0; at < u.length; at++) corners[at] = (u[at] as number) > threshold ? 1 : -1;
  return corners;
}

/** The multiplier scales with 1/ρ, so it is shown at a gain that fits it to the screen. */
export function fittingGain(field: Field): number {
  let squares = 0;
  for (let at = 0; at < field.length; at += 7) squares += (field[at] as number) ** 2;
  return squares === 0 ? 1 : 0.6 / Math.sqrt((7 * squares) / field.length);
}
