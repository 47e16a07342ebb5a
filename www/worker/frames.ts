// The worker's part of the frame lab.
import type { FrameData, Frames, Layout, Model } from "../api/types.js";
import { cleaning, solvers } from "./modules.js";
import type { Plan, Signal } from "./types.js";

/** Each call gets this as `this`. */
export interface Context {
  /** Tells the page how much of the call is done. */
  reached(share: number): void;
}

export function noisySignal(kind: string, kappa: number, seed: number): Signal {
  return solvers.noisySignal(kind, kappa, seed);
}

/** Throws what `Solver` would throw for these frames. */
export function checkedSignal(frames: FrameData): Signal {
  new solvers.Run({ ...frames, model: "stiefel-tv", lambda: 0 }, {}, new Float64Array()).free();
  const { graph, d, k, data, nodeWeights, edgeWeights } = frames;
  return {
    graph,
    d,
    k: k ?? 1,
    data: Float64Array.from(data),
    nodeWeights: nodeWeights ? Float64Array.from(nodeWeights) : undefined,
    edgeWeights: edgeWeights ? Float64Array.from(edgeWeights) : undefined,
  };
}

export function planCleaning(
  this: Context,
  signal: Signal,
  model: Model | undefined,
  isScreened: boolean,
): Plan {
  return cleaning.planCleaning(signal, model, isScreened, this.reached);
}

export function polycrystal(kappa: number, seed: number): { mapFile: ArrayBuffer; signal: Signal } {
  const { file, truth } = cleaning.polycrystal(kappa, seed);
  const mapFile = new TextEncoder().encode(file).buffer;
  return { mapFile, signal: { ...cleaning.readFrames(mapFile, {}), truth } };
}

export function mapLambda(signal: Signal, boundaryAngle: number): number {
  return cleaning.mapLambda(signal, { boundaryAngle });
}

export function openFrames(file: ArrayBuffer, layout: Layout | undefined): Frames {
  return cleaning.readFrames(file, { layout });
}

export function whyNoSeries(signal: Signal): string | undefined {
  return cleaning.whyNoSeries(signal);
}

export function writeFrames(
  file: ArrayBuffer,
  layout: Layout | null,
  solution: Float64Array,
  copies = true,
): Uint8Array<ArrayBuffer> {
  return cleaning.writeFrames(file, solution, { layout, copies });
}

export function framesToJson(frames: FrameData, model: Model): string {
  return cleaning.framesToJson({ ...frames, model, lambda: 0 });
}
