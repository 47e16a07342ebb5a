import type { MODELS } from "../generated/models.js";

/** Nodes and edges count from 0. A grid has its nodes row by row; horizontal edges, then vertical ones. */
export type Graph =
  | { kind: "path"; length: number }
  | { kind: "grid"; width: number; height: number }
  | { kind: "edges"; nodes: number; edges: [number, number][] };

export type Model = keyof typeof MODELS;
export type Method = "fast" | "paper";
export type Numbers = Float64Array | Float32Array | readonly number[];

/** Minimise F(X) = ½ Σ wₙ‖Xₙ − Yₙ‖² + λ Σ cₑ R(Xₙ − Xₘ). */
export interface Problem {
  model: Model;
  graph: Graph;
  d: number;
  /** Default 1. */
  k?: number;
  lambda: number;
  /** Node after node, each d×k matrix column by column. */
  data: Numbers;
  /** Default 1. A node of weight 0 is missing. */
  nodeWeights?: Numbers;
  /** Default 1. */
  edgeWeights?: Numbers;
}

export interface Options {
  /** `"paper"` runs the paper's algorithm from zero at a fixed ρ. Default `"fast"`. */
  method?: Method;
  /** Defaults to the paper's value for `"paper"`, and to one taken from the data for `"fast"`. */
  rho?: number;
  /** The relative gap that counts as optimal. Default 1e-6. */
  tolerance?: number;
  /** Counted from the start, or from the last change of λ or ρ. Default 50,000. */
  maxIterations?: number;
  /** Whether answers carry their `dual` point and its `edges`. Default false. */
  dual?: boolean;
}

/** `"converged"`: the relaxation is solved, but is not tight. */
export type Status = "certified" | "converged" | "iteration-limit";

export interface Answer {
  status: Status;
  iterations: number;
  /** Always feasible: the rounding of `relaxed`, or a better point that was found from it. Laid out like the data. */
  solution: Float64Array;
  /** The iterate of the relaxation. */
  relaxed: Float64Array;
  /** F at `solution`. */
  objective: number;
  /** No feasible point has a smaller F. */
  lowerBound: number;
  /** Unless certified, the nodes at which `relaxed` is off the feasible set. */
  looseNodes: Uint32Array;
  /**
   * With the option `dual`, the point from which `lowerBound` can be computed again. The kinds of TV give a d×k flow for
   * each edge, Tikhonov a factor of d + 2k rows for each edge, and the spline a k×k multiplier for each node. Each matrix
   * is given column by column.
   */
  dual?: Float64Array;
  /** With `dual`, the two ends of each edge. A flow runs from the first to the second. */
  edges?: [number, number][];
}

/** What `readFrames` gives will do. */
export type FrameData = Omit<Problem, "model" | "lambda"> & { map?: CrystalMap };

/** What a crystal map has beyond its rotations, whose graph is a grid. */
export interface CrystalMap {
  /** The distance between pixels along a row, and between rows, in the file's unit. */
  steps: [number, number];
  /** 0 for a square grid. On a hexagonal one the odd rows lie half a step to the right (1) or the left (−1). */
  stagger: number;
  phases: Phase[];
  /** Each node's phase, from 1. It is 0 where the pixel is not indexed, and 255 where the file has none. */
  phaseOf: Uint8Array;
}

export interface Phase {
  name: string;
  /** From 1 (triclinic) to 11 (cubic), as in a .ctf file. */
  laueClass: number;
  /** The crystal's axis, with 0 for x, along which a monoclinic, trigonal or hexagonal class has a twofold one. */
  twofoldAxis: number;
}

/** Choices that `clean` should not make itself. */
export interface CleanOptions {
  /** By default a path gets the spline, and another graph the model that predicts held-out nodes best. */
  model?: Exclude<Model, "binary-tv">;
  /** It then holds everywhere. By default it comes from cross-validation, and a spline's varies along the path. */
  lambda?: number;
  /** The nodes to distrust. All others are trusted. */
  outliers?: Uint32Array | readonly number[];
  /** The edges across which nothing is smoothed. */
  steps?: Uint32Array | readonly number[];
  /** For a map: the degrees between neighbours from which they are in different grains. By default 5. */
  boundaryAngle?: number;
  /** The most missing rows or pixels in a hole that is filled. By default 16 for a map, and unlimited for a log. */
  largestHole?: number;
  /** Cleans even rows that are no more like their neighbours than like any others. By default those are refused. */
  force?: boolean;
}

/** One entry in the list of what `clean` did. */
export interface Change {
  /** A spike was replaced and a gap was filled. A step was kept. So was a doubt, which may be a fault. */
  kind: "spike" | "gap" | "step" | "doubt";
  /** Nodes count from 0, and both ends are included. */
  first: number;
  last: number;
  /** The largest change or jump there. */
  degrees: number;
}

/** The certificate is for the choices reported here, and does not prove them right. */
export interface Cleaned extends Answer {
  model: Model;
  lambda: number;
  /** What was replaced, filled in, or kept in doubt, in the order of the nodes. */
  changes: Change[];
  /** The nodes that were distrusted, in order. */
  outliers: Uint32Array;
  /** The edges at which the signal really jumps, in order. */
  steps: Uint32Array;
  /** The weights of the problem that was solved: 0 at outliers, and larger where less smoothing is better. A map's say which pixels were trusted. */
  nodeWeights: Float64Array;
  /** Likewise, with 0 at the steps. */
  edgeWeights: Float64Array;
  /** What was done, in a sentence. The wording may change. */
  summary: string;
}

export interface Progress {
  status: Status;
  /** The solver has stopped. A new λ or ρ starts it again. */
  done: boolean;
  iterations: number;
  objective: number;
  lowerBound: number;
  primalResidual: number;
  dualResidual: number;
  rho: number;
}

/**
 * ADMM's variables, laid out like the data. The fast methods give their iterate as `u`, its multiplier as `z`,
 * and `u + z` as `x`, so there `x` and `u` stay apart at the optimum.
 * In the paper's Tikhonov algorithm `u` and `z` hold a (d + 2k)² block for each edge.
 */
export interface Iterates {
  x: Float64Array;
  u: Float64Array;
  z: Float64Array;
}

/** RGBA, row by row. An `ImageData` will do. */
export interface PictureInput {
  width: number;
  height: number;
  data: Uint8ClampedArray | Uint8Array;
}

export interface Picture extends PictureInput {
  data: Uint8ClampedArray<ArrayBuffer>;
}

export type Level = "L" | "M" | "Q" | "H";

export interface ComposeOptions {
  /** Error correction. Default `"M"`. */
  level?: Level;
  /** Pixels on a module's side. Default 8. */
  moduleSize?: number;
  /** The white border, in modules. Default 4. */
  margin?: number;
}

export type Point = [x: number, y: number];

export interface ScanOptions {
  /** The symbol's four outer corners in pixels, clockwise from its top left. They may be a little off. */
  corners?: Point[];
  /** The symbol's side in modules. */
  modules?: number;
  /** Whether to fill in `symbol.straightened`. */
  straighten?: boolean;
  /** Leaves out deblurring and the other slow ways, as between the frames of a video. */
  quick?: boolean;
}

/** `"all"` is a black-and-white code, or one message that runs through the layers. */
export type Channel = "red" | "green" | "blue" | "all";

/** A code's place in a sequence, which the standard calls structured append. */
export interface Part {
  /** From 0. */
  index: number;
  count: number;
  /** The exclusive or of all bytes of the whole message, which is the same in each of its parts. */
  parity: number;
  /** @internal The number of the part's encoding, as an Extended Channel Interpretation, if it names one. */
  eci?: number;
}

/** A whole message, joined from its parts. */
export interface Message {
  bytes: Uint8Array<ArrayBuffer>;
  /** Null for binary data. */
  text: string | null;
  /** The number of its parts, and the parity that each of them states. */
  count: number;
  parity: number;
}

export interface Payload {
  channel: Channel;
  bytes: Uint8Array<ArrayBuffer>;
  /**
   * Null for binary data. A byte-order mark stays in `bytes`, and is left out here. With FNC1 in second position, both
   * begin with the application indicator. A part that was cut within a UTF-8 character may have U+FFFD there.
   */
  text: string | null;
  /** Null unless this is only a part of a message that is spread over several codes. */
  part: Part | null;
}

export interface Scan {
  /** What passed error correction. */
  payloads: Payload[];
  /** What did not. Unless this is empty, the payloads are only a part of the content. The wording of `reason` may change. */
  failures: { channel: Channel; reason: string }[];
  /** Where the code is, even if none of it was read. */
  symbol: {
    corners: Point[];
    modules: number;
    /** Whether it had to be deblurred. */
    deblurred: boolean;
    /** If every layer was read, the symbol without errors, at one pixel a module. */
    clean: Picture | null;
    /** If asked for, the symbol made square and corrected for light and colour, with no margin. */
    straightened: Picture | null;
  } | null;
}

/** How to read a table. Columns count from 0. */
export interface Layout {
  content: "quaternion" | "direction" | "matrix" | "euler" | "rotation-vector" | "angle";
  /** w, x, y, z; the vector's entries; the matrix's, row by row; or the angles, in the order of the turns. */
  columns: number[];
  /** The width of a matrix. */
  k?: number;
  /** The column of the timestamps. */
  time?: number | null;
  /** The axis of each Euler angle. With `"ZYX"` the rotation is Rz(first) Ry(second) Rx(third). */
  axes?: string;
  /** Needed wherever `content` is made of angles. */
  unit?: "degrees" | "radians" | "tens-of-degrees";
  /** Needed only where the dates fit several orders. */
  dates?: "day-first" | "month-first" | "year-first";
  /** Reads only the rows that have this text in this column, as of one sensor among several. */
  only?: [column: number, text: string];
  /** The columns that tell several bodies apart, each of which is then cleaned by itself. `[]` says that there is one. */
  by?: number[];
}

export interface FileOptions {
  /** Without it, the layout is worked out from the header and the numbers. */
  layout?: Layout | null;
}

/** Add `model` and `lambda`, and it is a problem. */
export interface Frames {
  graph: Graph;
  d: number;
  k: number;
  /** A rotation comes back as its 3×3 matrix, and a single angle θ as (cos θ, sin θ). */
  data: Float64Array;
  /** Present if nodes are missing. */
  nodeWeights?: Float64Array;
  /** Present if time steps are uneven. */
  edgeWeights?: Float64Array;
  /** The typical step, in the unit of the time column, or in seconds for dates and clocks. */
  timeStep: number | null;
  /** How a table was read. Null for JSON and maps. */
  layout: Layout | null;
  columnNames: string[];
  /** The lines, from 1, whose orientation or time could not be read and counts as missing. */
  brokenLines: number[];
  /** Each node's line in a table, from 1. It is empty for JSON and maps. */
  lines?: Uint32Array;
  /** @internal The nodes whose rows hold no measurement, such as calms and words. They have no weight, and are never rewritten. */
  unmeasured?: Uint32Array;
  /** @internal The columns that hold copies of the orientation in another notation. */
  copyColumns?: number[];
  /** Present for a crystal map. Only `clean` heeds its symmetry. */
  map?: CrystalMap;
  /** How the file was read and what to beware of, in plain words. The wording may change. */
  description: string;
}

/** What `readFrames` throws. */
export interface FileError extends Error {
  /** The line at fault, from 1. */
  line?: number;
  /** If the file is ambiguous, the layouts that fit. */
  choices?: { label: string; layout: Layout }[];
}
