// What a lab's state and its worker say to each other. The records that come from Rust are generated.
import type { FileError, Frames, Message, Method, Model, Picture, Point, Scan } from "../api/types.js";
import type * as Rust from "../generated/bindings.js";

export type {
  FrameFields,
  MapPicture,
  PictureFields,
  PlainAngles,
  Plan,
  Review,
} from "../generated/bindings.js";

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

export type Job = { model: Model; method: Method; truth?: Float64Array } & (
  | {
      kind: "picture";
      signal: Signal;
      /** A proven run may end once its picture stands still. Nearly tied pixels would creep on for long. */
      endsWhenStill: boolean;
    }
  | { kind: "blur"; picture: Picture; outline: Outline }
  | { kind: "frames" | "directions"; signal: Signal }
  | { kind: "log"; signal: Signal; plan: Rust.Plan }
  | { kind: "map"; signal: Signal; boundaryAngle: number; largestHole: number }
);

export interface Figures extends Rust.Measures, Partial<Rust.MapMeasures> {
  done: boolean;
  lambda: number;
  /** Steps since the start, or since λ or ρ last changed. */
  sinceChange: number;
  /** The time spent stepping so far. */
  solveMs: number;
}

export type Variable = keyof Rust.Variables;
export type Fields = Rust.PictureFields | Rust.FrameFields;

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

export interface Advance {
  passed: Figures[];
  /** Undefined if the time ran out first. */
  snapshot?: Snapshot;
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

export type Signal = Pick<Frames, "graph" | "d" | "k" | "data"> & Partial<Frames & Rust.DirectionPicture>;

/** The whole module holds the other two, and also the file readers and `clean`. */
export type ModuleKind = "solvers" | "scanner" | "whole";

export interface Compiled {
  kind: ModuleKind;
  module: WebAssembly.Module;
}

/** It calls a method of the stepper in a slot. It names its route and step, so nothing asked before can change the answer. */
export type Query = { slot: string; route: Route; step: number | undefined; name: string; args: unknown[] };

export type Request =
  | Compiled
  | { of: ModuleKind; name: string; args: unknown[] }
  | { slot: string; job: Job | undefined }
  | { slot: string; route: Route; reach: Reach }
  | Query;

export type Reply =
  /** This is no answer yet. It says how much of the present call is done. */
  | { share: number }
  | { value: unknown }
  | { error: Pick<FileError, "message" | "choices"> }
  /** The module trapped or ran out of memory, so its state cannot be trusted. */
  | { crash: string };
