// Edge weights that tell the binary model where the modules are.

import type { Subject } from "../../worker/types.js";
import type { Size } from "./fields.js";

/** Within a module neighbours should agree, and across its border they owe each other nothing. */
const WITHIN = 4;

/** The lab's pictures are upright, so the corners give evenly spaced lines. These run on through the margin. */
export function gridWeights({ width, height }: Size, outline: NonNullable<Subject["outline"]>): Float64Array {
  const weightsAlong = (axis: 0 | 1, pixels: number): number[] => {
    const [a = 0, b = 0, c = 0, d = 0] = outline.corners.map((corner) => corner[axis]).sort((a, b) => a - b);
    const moduleOf = (pixel: number): number =>
      Math.floor((outline.modules * (2 * pixel + 1 - a - b)) / (c + d - a - b));
    return Array.from({ length: pixels - 1 }, (_, at) => (moduleOf(at) === moduleOf(at + 1) ? WITHIN : 0));
  };
  const [across, down] = [weightsAlong(0, width), weightsAlong(1, height)];
  const weights = new Float64Array(height * across.length + width * down.length);
  for (let row = 0; row < height; row++) weights.set(across, row * across.length);
  for (const [row, weight] of down.entries()) {
    const start = height * across.length + row * width;
    weights.fill(weight, start, start + width);
  }
  return weights;
}
