// What the view of a picture of directions is asked to draw.
import type { Signal } from "../../../worker/types.js";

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
