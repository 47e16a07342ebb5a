// What the frame lab needs of the whole module beyond single calls.
import type { Model } from "../api/types.js";
import { whole } from "./modules.js";
import type { Plan, Signal } from "./types.js";

/** Each call gets this as `this`. */
export interface Context {
  /** Tells the page how much of the call is done. */
  reached(share: number): void;
}

export function watchedPlan(this: Context, signal: Signal, model: Model | undefined, screens: boolean): Plan {
  return whole.planCleaning(signal, model, screens, this.reached);
}

export function generatedMap(kappa: number, seed: number): { mapFile: ArrayBuffer; signal: Signal } {
  const { file, truth } = whole.polycrystal(kappa, seed);
  const mapFile = new TextEncoder().encode(file).buffer;
  return { mapFile, signal: { ...whole.readFrames(mapFile, {}), truth } };
}
