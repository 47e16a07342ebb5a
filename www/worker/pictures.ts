// The worker's part of the QR lab.
import type { Level, Picture, Point, Scan } from "../api/types.js";
import { cleaning, scanner, solvers } from "./modules.js";
import { MARGIN } from "./shared.js";
import type { Blurred, Examined, Hints, JoinedScan, Outline, Subject } from "./types.js";

/** Keeps a run, with its timeline, quick and small. */
const LARGEST_SIDE = 760;
/** The most that every browser's canvas holds, and far more than a code needs. */
const MOST_SCANNED_PIXELS = 16_000_000;
const UNKNOWN_MODULE_SIZE = 8;
const SVG_MODULE_SIZE = 10;

export function generate(messages: string[], level: Level, moduleSize: number): Subject {
  const clean = solvers.compose(messages, { level, moduleSize: 1, margin: 0 });
  const size = Math.min(moduleSize, Math.floor(LARGEST_SIDE / (clean.width + 2 * MARGIN)));
  const picture = solvers.render(clean, size, MARGIN);
  return { picture, truth: picture, clean, moduleSize: size, outline: outline(clean.width, size) };
}

export function randomColours(moduleSize: number, seed: number): Subject {
  const picture = solvers.render(solvers.randomModules(20, seed), moduleSize, 0);
  return { picture, truth: picture, moduleSize };
}

export function restoreByRival(
  rival: string,
  strength: number,
  field: Float64Array,
  width: number,
): Float64Array {
  return cleaning.restoreByRival(rival, strength, field, width);
}

export function printed(picture: Picture, seed: number): ImageData {
  return scanner.printed(picture, seed);
}

/** Finds the code in a photo. The lab then runs on the straightened code, or else on the photo itself. */
export function examine(photo: ImageBitmap, hints: Hints): Examined {
  try {
    return examined(photo, hints);
  } finally {
    // This is the worker's own copy. A camera sends several a second, faster than they are collected.
    photo.close();
  }
}

function examined(photo: ImageBitmap, { corners, pick, quick }: Hints): Examined {
  const scale = fittingScale(photo);
  const scaled = (points: Point[], by: number): Point[] => points.map(([x, y]) => [x * by, y * by]);
  const pixels = pixelsOf(photo, scale);
  const { scans, mostProminent } = scanner.findAll(pixels, {
    straighten: true,
    quick,
    corners: corners && scaled(corners, scale),
  });
  const picked = pick ?? mostProminent;
  const subject = subjectOf(scans[picked]?.symbol, pixels) ?? {
    picture: pixelsOf(photo, Math.min(1, (0.7 * LARGEST_SIDE) / Math.max(photo.width, photo.height))),
    moduleSize: UNKNOWN_MODULE_SIZE,
  };
  const codes = scans.map(({ symbol, ...scan }) => ({
    ...scan,
    symbol: symbol && {
      ...symbol,
      corners: scaled(symbol.corners, 1 / scale),
      clean: null,
      straightened: null,
    },
  }));
  const nothing: Scan = {
    payloads: [],
    failures: [{ channel: "all", reason: "no code found" }],
    symbol: null,
  };
  return {
    scan: joined(codes[picked] ?? nothing),
    codes,
    picked,
    subject,
    messages: scanner.joinParts(scans),
  };
}

function joined(scan: Scan): JoinedScan {
  return { ...scan, whole: scanner.joinParts([scan])[0] };
}

function subjectOf(symbol: Scan["symbol"] | undefined, pixels: Picture): Subject | undefined {
  if (!symbol?.straightened) return undefined;
  const { straightened, clean, modules, deblurred } = symbol;
  const moduleSize = straightened.width / modules;
  return {
    // Deblurring needs the blur that spills into the margin, and the camera's own values.
    picture: deblurred
      ? scanner.upright(pixels, Float64Array.from(symbol.corners.flat()), modules, moduleSize, MARGIN)
      : solvers.render(straightened, 1, MARGIN * moduleSize),
    truth: clean ? solvers.render(clean, moduleSize, MARGIN) : undefined,
    clean: clean ?? undefined,
    moduleSize,
    isBlurred: deblurred,
    outline: outline(modules, moduleSize),
  };
}

/** `size` is in modules. */
export function blurred(
  { picture, moduleSize }: Subject,
  kind: string,
  size: number,
  degrees: number,
  isAmongPrint: boolean,
): Blurred {
  const scene = isAmongPrint ? scanner.amongPrint(picture, moduleSize) : picture;
  return {
    picture: scanner.blurred(scene, kind, size * moduleSize, degrees),
    kernel: scanner.blurKernel(kind, 2 * size, degrees),
  };
}

export function noisyField(picture: Picture, sigma: number, share: number, seed: number): Float64Array {
  return solvers.noisyField(picture, sigma, share, seed);
}

export function estimateLambda(field: Float64Array, width: number, moduleSize: number): number {
  return scanner.estimateLambda(field, width, moduleSize);
}

/** With `where`, as an ordinary scanner would: without deblurring. */
export function read(picture: Picture, where: Outline | undefined): JoinedScan {
  return joined(scanner.scan(picture, { ...where, quick: where !== undefined }));
}

export function enlarge(clean: Picture): Picture {
  return solvers.render(clean, Math.max(4, Math.floor(600 / clean.width)), MARGIN);
}

export function svg(clean: Picture): string {
  return scanner.toSvg(clean, SVG_MODULE_SIZE, MARGIN);
}

export function freshSeed(): number {
  return solvers.freshSeed();
}

export function imageSize(file: ArrayBuffer): Float64Array | undefined {
  return scanner.imageSize(new Uint8Array(file));
}

function outline(modules: number, moduleSize: number): Outline {
  const [near, far] = [MARGIN * moduleSize, (MARGIN + modules) * moduleSize];
  const corners: Point[] = [
    [near, near],
    [far, near],
    [far, far],
    [near, far],
  ];
  return { corners, modules };
}

export function fittingScale({ width, height }: ImageBitmap): number {
  return Math.min(1, Math.sqrt(MOST_SCANNED_PIXELS / (width * height)));
}

export function pixelsOf(photo: ImageBitmap, scale: number): Picture {
  const { width, height, data } = scanner.pixelsOf(photo, scale);
  return { width, height, data };
}
