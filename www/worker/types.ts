// What the elements and their worker say to each other.
import type { FileError, Frames, Method, Picture, Point, Problem, Progress, Scan } from "../api/types.js";

export interface Tuning {
  lambda: number;
  /** Left out where the method sets it. */
  rho?: number;
}

export interface Job {
  problem: Omit<Problem, "lambda" | "k"> & { k: number };
  method: Method;
  truth?: Float64Array;
}

export interface Spread {
  mean: number;
  worst: number;
}

export interface Figures extends Progress {
  lambda: number;
  /** Iterations since the start, or since λ or ρ last changed. */
  sinceChange: number;
  /** From the iterate to its rounding. */
  distance: Spread;
  /** The rounding's mean squared error against the truth. */
  error: number | null;
  looseCount: number;
  wrongShare?: number | null;
  norms?: Spread;
  products?: Spread;
}

export interface PictureFields {
  x: Float32Array;
  u: Float32Array;
  z: Float32Array;
  rounding: Int8Array;
}

export interface FrameFields {
  u: Float32Array;
  /** The nodes off the manifold. */
  loose: Uint32Array;
}

export type Fields = PictureFields | FrameFields;

export interface Snapshot<F extends Fields = Fields> {
  figures: Figures;
  fields: F;
  /** The time spent stepping this run so far. */
  solveMs: number;
}

/** How far one request may advance a run. */
export interface Budget {
  iterations: number;
  ms: number;
}

/** The picture that the QR lab adds noise to. */
export interface Subject {
  picture: Picture;
  /** The ideal picture, if it is known. */
  truth?: Picture;
  /** The code without errors, at one pixel a module. */
  clean?: Picture;
  /** In pixels; a guess where no code was found. */
  moduleSize: number;
  /** Where the code is in `picture`. */
  outline?: { corners: Point[]; modules: number };
}

export interface Examined {
  subject: Subject;
  /** Of the photo itself, with corners in its own pixels. */
  scan: Scan;
}

export type Signal = Pick<Frames, "graph" | "d" | "k" | "data" | "nodeWeights" | "edgeWeights"> & {
  truth?: Float64Array;
};

export type Request = { module: WebAssembly.Module } | { name: string; args: unknown[] };

export type Reply =
  | { value: unknown }
  | { error: Pick<FileError, "message" | "choices"> }
  /** The module trapped or ran out of memory, so its state cannot be trusted. */
  | { crash: string };
