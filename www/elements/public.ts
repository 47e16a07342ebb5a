// The elements' public types. Each setting is a property, and in kebab case an attribute.
// docs/embedding.md describes them.
import type {
  Answer,
  FrameData,
  Iterates,
  Level,
  Method,
  Model,
  Payload,
  PictureInput,
  Progress,
  Status,
} from "../api/types.js";

export interface LabSettings {
  preset: string;
  lambda: number;
  rho: number;
  method: Method;
  noise: number;
  seed: number;
  src: string | null;
  autoplay: boolean;
  fit: boolean;
  loading: "lazy" | "eager";
  speed: number;
  controls: string;
  panels: string;
}

export interface QrSettings extends LabSettings {
  preset: "messages" | "paper" | "heavy" | "speckled" | "scratched" | "printed" | "blurred";
  red: string;
  green: string;
  blue: string;
  message: string | null;
  level: Level;
  moduleSize: number;
  printed: boolean;
  saltAndPepper: number;
  scratches: string;
  moduleGrid: boolean;
  /** Whether a generated code is blurred together with print around it. */
  amongPrint: boolean;
  blurSize: number;
  blurKind: "shake" | "defocus" | "gaussian";
  blurDirection: number;
  variable: "x" | "u" | "z" | "rounding";
  threshold: number;
  channel: "all" | "red" | "green" | "blue";
}

export interface FrameSettings extends LabSettings {
  preset:
    | "smooth"
    | "steps"
    | "directions"
    | "rotations"
    | "field"
    | "gap"
    | "loose"
    | "spikes"
    | "polycrystal"
    | "hue"
    | "chromaticity"
    | "phase";
  model: Exclude<Model, "binary-tv">;
  clean: boolean;
  compare: boolean;
  compareModel: Exclude<Model, "binary-tv">;
  compareLambda: number;
  boundaryAngle: number;
  largestHole: number;
  colouring: "orientation" | "deviation" | "misorientation";
  view: "both" | "sphere" | "glyphs";
  layers: string;
  sideBySide: boolean;
  cursor: number;
}

/** The values of the attribute `name` of `<denoiser-figure>`. */
export type FigureName =
  | "two-pixels"
  | "threshold"
  | "proof"
  | "admm-square"
  | "admm-cube"
  | "rivals"
  | "disc"
  | "block"
  | "singular-values";

/** The `detail` of the `denoiser-done` event. */
export interface DoneDetail {
  status: Status;
  iterations: number;
  /** What the restored code reads. Only from `<qr-denoiser>`. */
  payloads?: Payload[];
}

interface LabElement extends HTMLElement {
  /** Every setting as attribute text. Assigning replaces them all, or throws and changes none. */
  settings: Record<string, string>;
  /** Whether the data come from a file, a camera or `data`, and so are not part of `settings`. */
  readonly hasOwnData: boolean;
  readonly paused: boolean;
  /** Resolves once the run is playing. A run that has ended plays again. */
  play(): Promise<void>;
  pause(): Promise<void>;
  /** Pauses, and resolves once the next step is on show. */
  step(): Promise<void>;
  /** Pauses at step 0. */
  reset(): Promise<void>;
  /** The variables of the step on show. */
  iterates(): Promise<Iterates>;
  /** The step on show, rounded and certified. */
  result(): Promise<Answer>;
}

export interface QrDenoiserElement extends LabElement, QrSettings {
  /** A picture that is solved pixel for pixel. Null goes back to the generator. */
  data: PictureInput | null;
}

export interface FrameDenoiserElement extends LabElement, FrameSettings {
  /** Frames that are solved as they stand. Null goes back to the preset. */
  data: FrameData | null;
}

declare global {
  interface HTMLElementTagNameMap {
    "qr-denoiser": QrDenoiserElement;
    "frame-denoiser": FrameDenoiserElement;
  }
  interface GlobalEventHandlersEventMap {
    "denoiser-done": CustomEvent<DoneDetail>;
    "denoiser-step": CustomEvent<Progress>;
  }
}
