// The package's public interface. It needs no DOM. Arguments are checked on the WebAssembly side.
import * as core from "../generated/bindings.js";
import { checkLoaded } from "./load.js";
import type {
  Answer,
  Cleaned,
  CleanOptions,
  ComposeOptions,
  FileOptions,
  FrameData,
  Frames,
  Message,
  Numbers,
  Options,
  Picture,
  PictureInput,
  Problem,
  Scan,
  ScanOptions,
} from "./types.js";

export { init } from "./load.js";
export { Solver } from "./solver.js";
export type * from "./types.js";

/** Solves a problem to the end. */
export function denoise(problem: Problem, options?: Options): Answer {
  checkLoaded();
  return core.denoise(problem, options);
}

/** Removes outliers and noise from frames, and fills their gaps. It makes every choice that it is not given. */
export function clean(frames: FrameData, options?: CleanOptions): Cleaned {
  checkLoaded();
  return core.clean(frames, options);
}

/** The `data` of the same subspaces, each in the basis that best agrees with its neighbours'. */
export function align(frames: FrameData): Float64Array {
  checkLoaded();
  return core.align(frames);
}

/** The smallest colour code that holds the red, green and blue messages. */
export function compose(messages: readonly (string | Uint8Array)[], options?: ComposeOptions): Picture {
  checkLoaded();
  return core.compose(messages, options);
}

/** Reads the largest QR code that reads in a picture. A picture without a code gives no payloads, and no error. */
export function scan(image: PictureInput, options?: ScanOptions): Scan {
  checkLoaded();
  return core.scan(image, options);
}

/**
 * Every code in a picture, in rows from the top left. Those that do not read have only failures. Of more than 256 codes only
 * that many are given, and the last has a failure that says so.
 */
export function scanAll(image: PictureInput, options?: ScanOptions): Scan[] {
  checkLoaded();
  return core.scanAll(image, options);
}

/** The messages whose parts (structured append) are all among these scans, which may come from several pictures. */
export function joinParts(scans: readonly Scan[]): Message[] {
  checkLoaded();
  return core.joinParts(scans);
}

/** Reads a trajectory, a table of orientations, a crystal map, or our JSON. Throws a `FileError`. */
export function readFrames(bytes: Uint8Array | ArrayBuffer, options?: FileOptions): Frames {
  checkLoaded();
  return core.readFrames(bytes, options);
}

/**
 * The file with its orientations replaced by `solution`, and all else as it was. A row whose solution is zeros stays.
 * Copies of the orientation in other columns are replaced too, unless `copies` is false.
 */
export function writeFrames(
  bytes: Uint8Array | ArrayBuffer,
  solution: Numbers,
  options?: FileOptions & { copies?: boolean },
): Uint8Array<ArrayBuffer> {
  checkLoaded();
  return core.writeFrames(bytes, solution, options);
}
