// The worker's part of the pictures of directions.
import type { Model, Picture } from "../api/types.js";
import type { PlainAngles } from "../generated/bindings.js";
import { cleaning } from "./modules.js";
import { fittingScale, pixelsOf } from "./pictures.js";
import type { Signal } from "./types.js";

/** A generated picture is this small so that a slider's answer comes at once. */
const [WIDTH, HEIGHT] = [208, 156];

export function noisyDirections(kind: string, kappa: number, seed: number): Signal {
  return cleaning.noisyDirections(kind, WIDTH, HEIGHT, kappa, seed);
}

export function openPhoto(bitmap: ImageBitmap): { picture: Picture; signal: Signal } {
  const picture = pixelsOf(bitmap, fittingScale(bitmap));
  bitmap.close();
  return { picture, signal: cleaning.chromaticityOf(picture) };
}

export function recoloured(picture: Picture, solution: Float64Array): Picture {
  return cleaning.recoloured(picture, solution);
}

export function smoothPlainAngles(signal: Signal, model: Model, lambda: number): PlainAngles {
  return cleaning.smoothPlainAngles(signal, model, lambda, signal.truth ?? signal.data);
}
