// Finds, reads and blurs the codes in pictures.
import type { Picture, Point, Scan } from "../api/types.js";
import { scanner, solvers } from "./modules.js";
import { LARGEST_SIDE, MARGIN, outlineOf } from "./shared.js";
import type { Blurred, Examined, Hints, JoinedScan, Outline, Subject } from "./types.js";

/** The most that every browser's canvas holds, and far more than a code needs. */
const MOST_SCANNED_PIXELS = 16_000_000;
const UNKNOWN_MODULE_SIZE = 8;
const NO_CODE: Scan = { payloads: [], failures: [{ channel: "all", reason: "no code found" }], symbol: null };

/** Finds the code in a photo. The lab then runs on the straightened code, or else on the photo itself. */
export function examine(photo: ImageBitmap, { corners, pick, quick }: Hints): Examined {
  const scale = fittingScale(photo);
  const scaled = (points: Point[], by: number): Point[] => points.map(([x, y]) => [x * by, y * by]);
  try {
    const pixels = pixelsOf(photo, scale);
    const options = { straighten: true, quick, corners: corners && scaled(corners, scale) };
    const { scans, mostProminent } = scanner.findAll(pixels, options);
    const picked = pick ?? mostProminent;
    const subject = subjectOf(scans[picked]?.symbol, pixels) ?? {
      picture: pixelsOf(photo, Math.min(1, (0.7 * LARGEST_SIDE) / Math.max(photo.width, photo.height))),
      moduleSize: UNKNOWN_MODULE_SIZE,
    };
    const inThePhoto = (symbol: Scan["symbol"]): Scan["symbol"] =>
      symbol && { ...symbol, corners: scaled(symbol.corners, 1 / scale), clean: null, straightened: null };
    const codes = scans.map((scan) => ({ ...scan, symbol: inThePhoto(scan.symbol) }));
    const messages = scanner.joinParts(scans);
    return { scan: joined(codes[picked] ?? NO_CODE), codes, picked, subject, messages };
  } finally {
    // This is the worker's own copy. A camera sends several a second, faster than they are collected.
    photo.close();
  }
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
    outline: outlineOf(modules, moduleSize),
  };
}

/** `size` is in modules. */
export function blurredCode(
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

/** With `where`, as an ordinary scanner would: without deblurring. */
export function read(picture: Picture, where: Outline | undefined): JoinedScan {
  return joined(scanner.scan(picture, { ...where, quick: where !== undefined }));
}

/** All of a photograph's pixels, as far as a canvas holds them. */
export function wholePicture(photo: ImageBitmap): Picture {
  const picture = pixelsOf(photo, fittingScale(photo));
  photo.close();
  return picture;
}

function fittingScale({ width, height }: ImageBitmap): number {
  return Math.min(1, Math.sqrt(MOST_SCANNED_PIXELS / (width * height)));
}

function pixelsOf(photo: ImageBitmap, scale: number): Picture {
  const { width, height, data } = scanner.pixelsOf(photo, scale);
  return { width, height, data };
}
