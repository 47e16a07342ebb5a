// What a lab's state and its worker say to each other. The records that come from Rust are generated.
import type {
  FileError,
  Frames,
  Message,
  Method,
  Model,
  Picture,
  Point,
  Problem,
  Scan,
} from "../api/types.js";
import type {
  DirectionPicture,
  Measures,
  Plan,
  Progress,
  Relaxation,
  Review,
  Variables,
} from "../generated/bindings.js";

export type { MapPicture, PlainAngles, Plan, Review } from "../generated/bindings.js";

export interface Tuning {
  lambda: number;
  /** Left out where the method sets it. */
  rho?: number;
}

/** Every λ and ρ of a run, each with the step `from` which it holds. With these a run can be repeated exactly. */
export type Route = readonly [Tuning & { from: 0 }, ...(Tuning & { from: number })[]];

/** Where a code is in a picture. */
export interface Outline {
  corners: Point[];
  modules: number;
}

type Unweighed = Omit<Problem, "lambda" | "model" | "k"> & { k: number };

export type Job = { model: Model; method: Method; truth?: Float64Array } & (
  | {
      kind: "picture";
      problem: Unweighed;
      /** A proven run may end once its picture stands still. Nearly tied pixels would creep on for long. */
      endsWhenStill: boolean;
    }
  | { kind: "blur"; picture: Picture; outline: Outline }
  | { kind: "frames"; signal: Signal }
  | { kind: "directions"; signal: Signal; tolerance: number }
  | { kind: "log"; signal: Signal; plan: Plan }
  | { kind: "map"; signal: Signal; boundaryAngle: number; largestHole: number }
);

export type JobOf<Kind extends Job["kind"]> = Extract<Job, { kind: Kind }>;

export interface Figures extends Progress, Partial<Measures> {
  lambda: number;
  /** Steps since the start, or since λ or ρ last changed. */
  sinceChange: number;
  /** The time spent stepping so far. */
  solveMs: number;
  /** Of a map: the share of its pixels that are done, what was done, and its median error in degrees before and after. */
  share?: number;
  summary?: string;
  errors?: number[];
}

export type Variable = keyof Variables;

export interface PictureFields extends Variables {
  rounding: Int8Array;
  /** The estimated blur: a square of weights, half a module apart. */
  kernel?: Float32Array;
}

/** Only the paper's method shows its variables, and only a log has a review. */
export interface FrameFields extends Relaxation, Partial<Variables> {
  review?: Review;
}

export type Fields = PictureFields | FrameFields;

export interface Snapshot<F extends Fields = Fields> {
  figures: Figures;
  fields: F;
}

/** How far one request is to take a run. */
export interface Reach {
  /** An iterate is wanted from this step on, or where the run ends. */
  least: number;
  most: number;
  ms: number;
  /** The figures on the way are wanted after this step, at the rungs of the playback or at every step. */
  curveAfter: number;
  isEveryStep?: boolean;
}

export interface Advance<F extends Fields = Fields> {
  passed: Figures[];
  /** Undefined if the time ran out first. */
  snapshot?: Snapshot<F>;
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
  /** The code reads only once it is deblurred. */
  isBlurred?: boolean;
  outline?: Outline;
}

/** Left to itself, the largest code that reads is picked. */
export interface Hints {
  corners?: Point[];
  pick?: number;
  quick?: boolean;
}

/** With the message that its own layers make up, if they are all its parts. */
export type JoinedScan = Scan & { whole?: Message };

export interface Examined {
  subject: Subject;
  /** Of the photo itself, with corners in its own pixels. */
  scan: JoinedScan;
  /** All that were found, and which of them `scan` is. */
  codes: Scan[];
  picked: number;
  /** The messages whose parts are all in the photo. */
  messages: Message[];
}

export interface Blurred {
  picture: Picture;
  /** Laid out like the estimated one. */
  kernel: Float32Array;
}

export type Signal = Pick<Frames, "graph" | "d" | "k" | "data"> &
  Partial<Frames> &
  Pick<Partial<DirectionPicture>, "truth" | "noisyDegrees" | "brightness" | "lambda">;

/** The whole module holds the other two, and also the file readers and `clean`. */
export type ModuleKind = "solvers" | "scanner" | "whole";

export interface Compiled {
  kind: ModuleKind;
  module: WebAssembly.Module;
}

export type Request = Compiled | { name: string; args: unknown[] };

export type Reply =
  /** This is no answer yet. It says how much of the present call is done. */
  | { share: number }
  | { value: unknown }
  | { error: Pick<FileError, "message" | "choices"> }
  /** The module trapped or ran out of memory, so its state cannot be trusted. */
  | { crash: string };
