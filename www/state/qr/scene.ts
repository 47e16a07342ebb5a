// The QR lab's data: a generated code or a photo, with blur, noise and scratches on it.
import type { QrSettings } from "../../elements/public.js";
import type { Blurred, Hints, Job, Outline, Subject } from "../../worker/types.js";
import type { Work } from "../engine.js";
import { same } from "../signals.js";
import { rounded } from "../words.js";
import { toPicture, withGaps } from "./fields.js";
import { gridWeights } from "./module-grid.js";
import type { Photo, QrLab } from "./rules.js";
import { scratchWeights } from "./scratches.js";
import { messagesOf } from "./settings.js";

/** What the noise is added to. It is kept while only the noise changes, so that its slider stays quick. */
interface Unspoilt {
  inputs: unknown[];
  subject: Subject;
  original: Float64Array;
  truth?: Float64Array;
  /** The user's, or a simulated one. */
  photo?: Photo;
  /** False for the paper's random colours. */
  isCode: boolean;
  /** A page's `data`, of which nothing is known but the pixels. */
  isGiven: boolean;
}

export interface Scene extends Unspoilt {
  /** The blur that was added. */
  blur?: Blurred & { inputs: readonly unknown[] };
  noisy: Float64Array;
  weights?: Float64Array;
  /** Whether the module grid was asked for, and was found. */
  hasGrid: boolean;
  /** The share of the pixels that a plain threshold gets wrong. */
  plainWrongShare?: number;
  job: Job;
  suggested?: { lambda: number };
}

/** The side of a QR code of version 1, in modules. */
const SMALLEST_CODE = 21;

export async function examine(
  work: Work,
  bitmap: ImageBitmap,
  name: string,
  hints: Hints = {},
): Promise<Photo> {
  return {
    ...(await work.scanner.examine(bitmap, hints)),
    kind: "photo",
    bitmap,
    name,
    corners: hints.corners,
  };
}

export async function estimatedLambda(work: Work, subject: Subject, noisy: Float64Array): Promise<number> {
  return rounded(await work.scanner.estimateLambda(noisy, subject.picture.width, subject.moduleSize));
}

export async function prepare(
  work: Work,
  source: QrLab["source"] | undefined,
  settings: QrSettings,
  last?: Scene,
): Promise<Scene> {
  const base = await unspoilt(work, source, settings, last);
  const { subject, photo, isCode, isGiven, truth } = base;
  const { width, height } = subject.picture;
  const { blurKind, blurSize, blurDirection, amongPrint } = settings;
  const inputs = [subject, blurKind, blurSize, blurDirection, amongPrint && !photo && !isGiven] as const;
  let blur = same(inputs, last?.blur?.inputs) ? last?.blur : undefined;
  if (blurSize) blur ??= { ...(await work.scanner.blurredCode(...inputs)), inputs };
  const { noise, saltAndPepper, seed, method } = settings;
  const noisy = await work.solvers.noisyField((blur ?? subject).picture, noise, saltAndPepper, seed);
  const weights = scratchWeights(settings.scratches, width, height);
  const seen = () => withGaps(toPicture(noisy, subject.picture), weights);
  const scene = {
    ...base,
    ...{ blur, noisy, weights, hasGrid: false },
    plainWrongShare: truth && wrongShare(noisy, truth, weights),
    suggested: source?.kind === "photo" ? { lambda: await estimatedLambda(work, subject, noisy) } : undefined,
  };
  const { outline } = subject;
  const job = { model: "binary-tv", truth } as const;
  if (outline && (blur || subject.isBlurred))
    return { ...scene, job: { ...job, kind: "blur", method: "fast", picture: seen(), outline } };

  // A photo was straightened on the scanner's grid. In a generated code the scanner must find it under the noise.
  let grid: Outline | undefined;
  if (settings.moduleGrid)
    grid = photo || !isCode ? outline : ((await work.scanner.read(seen(), undefined)).symbol ?? undefined);
  const graph = { kind: "grid", width, height } as const;
  const edgeWeights = grid && gridWeights(graph, grid);
  const signal = { graph, d: 3, k: 1, data: noisy, nodeWeights: weights, edgeWeights };
  const endsWhenStill = isCode && !grid && !isGiven;
  return {
    ...scene,
    hasGrid: grid !== undefined,
    job: { ...job, kind: "picture", method, signal, endsWhenStill },
  };
}

async function unspoilt(
  work: Work,
  source: QrLab["source"] | undefined,
  settings: QrSettings,
  last?: Unspoilt,
): Promise<Unspoilt> {
  const { preset, level, moduleSize, printed, seed } = settings;
  const picture = source?.kind === "picture" ? source.picture : undefined;
  const isCode = picture
    ? Math.min(picture.width, picture.height) >= SMALLEST_CODE
    : source !== undefined || preset !== "paper";
  const inputs = source
    ? [source]
    : [isCode, ...messagesOf(settings), level, moduleSize, printed, (printed || !isCode) && seed];
  if (last && same(inputs, last.inputs)) return last;

  let photo = source?.kind === "photo" ? source : undefined;
  let subject: Subject | undefined = picture ? { picture, moduleSize } : photo?.subject;
  subject ??= await (isCode
    ? work.solvers.generate(messagesOf(settings), level, moduleSize)
    : work.solvers.randomColours(moduleSize, seed));
  if (!source && isCode && printed) {
    const bitmap = await createImageBitmap(await work.scanner.printed(subject.picture, seed));
    photo = await examine(work, bitmap, "The simulated photo");
    subject = photo.subject;
  }
  const original = await work.solvers.noisyField(subject.picture, 0, 0, 0);
  const truth =
    subject.truth === subject.picture
      ? original
      : subject.truth && (await work.solvers.noisyField(subject.truth, 0, 0, 0));
  return { inputs, subject, original, truth, photo, isCode, isGiven: picture !== undefined };
}

/** Of the signs of `field`. A missing pixel is a wrong one. */
function wrongShare(field: Float64Array, truth: Float64Array, weights?: Float64Array): number {
  const isWrong = (at: number): boolean => (field[at] as number) > 0 !== (truth[at] as number) > 0;
  let wrong = 0;
  for (let at = 0; at < field.length; at += 3)
    if (weights?.[at / 3] === 0 || isWrong(at) || isWrong(at + 1) || isWrong(at + 2)) wrong++;
  return (3 * wrong) / field.length;
}
