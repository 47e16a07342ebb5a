// The inputs that need no more than the solvers: generated pictures, and a page's own frames.
import type { FrameData, Level } from "../api/types.js";
import { solvers } from "./modules.js";
import { LARGEST_SIDE, MARGIN, outlineOf } from "./shared.js";
import type { Signal, Subject } from "./types.js";

export function generate(messages: string[], level: Level, moduleSize: number): Subject {
  const clean = solvers.compose(messages, { level, moduleSize: 1, margin: 0 });
  const size = Math.min(moduleSize, Math.floor(LARGEST_SIDE / (clean.width + 2 * MARGIN)));
  const picture = solvers.render(clean, size, MARGIN);
  return { picture, truth: picture, clean, moduleSize: size, outline: outlineOf(clean.width, size) };
}

export function randomColours(moduleSize: number, seed: number): Subject {
  const picture = solvers.render(solvers.randomModules(20, seed), moduleSize, 0);
  return { picture, truth: picture, moduleSize };
}

/** Throws what `Solver` would throw for these frames. */
export function checkedSignal(frames: FrameData): Signal {
  new solvers.Run({ ...frames, model: "stiefel-tv", lambda: 0 }, {}).free();
  const { graph, d, k, data, nodeWeights, edgeWeights } = frames;
  const [nodes, edges] = [nodeWeights, edgeWeights].map((all) => (all ? Float64Array.from(all) : undefined));
  return { graph, d, k: k ?? 1, data: Float64Array.from(data), nodeWeights: nodes, edgeWeights: edges };
}
