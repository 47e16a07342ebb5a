// How a direction looks, and where the relaxation has failed.

/** Above ½ the scale is clipped a little, which makes its red a true red. */
const SATURATION = 0.58;
/** A ring marks a pixel that has shrunk below this length, and is the shortest within so many pixels. */
const RINGED_LENGTH = 0.95;
const RING_SPACING = 5;

/**
 * Red, green and blue from 0 to 1. A chromaticity is its own colour. An angle's is on a cyclic scale that starts at red,
 * and is linear in the vector, so one that has shrunk fades to grey.
 */
export function colourOf(vectors: ArrayLike<number>, d: number, node: number): [number, number, number] {
  const [x = 0, y = 0, z = 0] = [vectors[d * node], vectors[d * node + 1], vectors[d * node + 2]];
  if (d === 3) return [x, y, z];
  const [along, across] = [SATURATION * x, (SATURATION * Math.sqrt(3) * y) / 2];
  return [0.5 + along, 0.5 - along / 2 + across, 0.5 - along / 2 - across];
}

/** RGBA, pixel after pixel. */
export function coloursOf(
  vectors: ArrayLike<number>,
  brightness: Float32Array,
): Uint8ClampedArray<ArrayBuffer> {
  const colours = new Uint8ClampedArray(4 * brightness.length).fill(255);
  for (let node = 0; node < brightness.length; node++) {
    const [red, green, blue] = colourOf(vectors, vectors.length / brightness.length, node);
    const scale = 255 * (brightness[node] as number);
    colours[4 * node] = scale * red;
    colours[4 * node + 1] = scale * green;
    colours[4 * node + 2] = scale * blue;
  }
  return colours;
}

/** The middle of each place at which the relaxed directions have shrunk. */
export function cores(relaxed: Float32Array, d: number, width: number, loose: Iterable<number>): number[] {
  const length = (node: number): number => Math.hypot(...relaxed.subarray(d * node, d * node + d));
  const height = relaxed.length / d / width;
  const isShortest = (node: number): boolean => {
    const [own, column, row] = [length(node), node % width, Math.floor(node / width)];
    for (let y = Math.max(0, row - RING_SPACING); y <= Math.min(height - 1, row + RING_SPACING); y++)
      for (let x = Math.max(0, column - RING_SPACING); x <= Math.min(width - 1, column + RING_SPACING); x++) {
        const other = length(y * width + x);
        if (other < own || (other === own && y * width + x < node)) return false;
      }
    return true;
  };
  return [...loose].filter((node) => length(node) < RINGED_LENGTH && isShortest(node));
}
