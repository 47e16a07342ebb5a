// The frame lab's own data: reading them, and the settings that suit them.
import type { Change, FileError, FrameData, Frames, Layout, Model, Picture } from "../../api/types.js";
import type { FrameSettings } from "../../elements/public.js";
import type { Plan, Signal } from "../../worker/types.js";
import type { Work } from "../engine.js";
import { reading } from "../files.js";
import { withDefaults } from "../settings.js";
import type { Opened, Question, Reader, State } from "../types.js";
import { rounded } from "../words.js";
import type { FrameLab } from "./rules.js";
import { defaults, type Model as FrameModel } from "./settings.js";

/** A log or a crystal map. */
export interface OwnFile {
  kind: "file";
  name: string;
  file: File;
  bytes: ArrayBuffer;
  signal: Frames;
  /** What the user chose from, so that the choice can be changed. */
  choices: Question["choices"];
  /** A page's `src` that is solved like a preset, and not cleaned. */
  isAsItStands?: boolean;
}

/** A photograph, whose chromaticity is denoised. */
export interface OwnPhoto {
  kind: "photo";
  name: string;
  picture: Picture;
  signal: Signal;
  description: string;
}

export type Source = OwnFile | OwnPhoto | { kind: "arrays"; name: string; signal: Signal };

const FRESH: Partial<FrameSettings> = {
  method: "fast",
  compare: false,
  compareModel: undefined,
  compareLambda: undefined,
  cursor: 0,
};
/** For a `src` that is not to be cleaned. The presets' λ would flatten a real log. Pages rely on these values. */
const GENTLE_LAMBDA: Partial<Record<Model, number>> = { "stiefel-tv": 0.02, "stiefel-tikhonov": 0.5 };

/** Each plan takes a cross-validation, so it is kept for as long as its signal. */
const plans = new WeakMap<Signal, Map<string, Plan>>();

/** What `clean` would choose. Without a model it chooses that too. λ is rounded as the controls show it. */
export async function planFor(work: Work, signal: Signal, model?: Model, isScreened = true): Promise<Plan> {
  const known = plans.get(signal) ?? new Map<string, Plan>();
  const plan =
    known.get(`${model} ${isScreened}`) ?? (await work.whole.watchedPlan(signal, model, isScreened));
  plan.lambda = Math.min(rounded(plan.lambda), 1e12);
  plans.set(signal, known.set(`${model} ${isScreened}`, plan).set(`${plan.model} ${isScreened}`, plan));
  return plan;
}

/** How the user wants a file read that the `state` holds or asks about. */
export interface Answer {
  state: State<FrameLab>;
  layout: () => Layout | undefined;
  force: boolean;
}

export function readerOf(file: File, { state, layout, force }: Partial<Answer> = {}): Reader<FrameLab> {
  return reading<FrameLab>(file, async (work, chosen) => {
    const bytes = await file.arrayBuffer();
    const opened = await work.whole
      .readFrames(bytes, { layout: layout?.() })
      .catch((error: FileError): Question => {
        if (!error.choices) throw error;
        return { kind: "question", file, text: error.message, choices: error.choices };
      });
    if ("kind" in opened) return opened;

    const earlier = state?.source?.kind === "file" && state.source.file === file ? state.source : undefined;
    const choices = (state?.intake?.kind === "question" ? state.intake : earlier)?.choices ?? [];
    const isCleaned = !(opened.map || earlier?.isAsItStands || (chosen && !chosen.clean));
    const doubt = isCleaned && !force ? await work.whole.whyNoSeries(opened) : undefined;
    // The library goes on to name its options, for which the page has a form and a button.
    if (doubt) return { kind: "question", file, text: `${doubt.split(". ")[0]}.`, choices, doubted: opened };
    const source = { kind: "file", name: file.name, file, bytes, signal: opened, choices } as const;
    const overruled = earlier && state && onSameLines(state.notes.overruled, earlier.signal, opened);
    const notes = overruled && { ...state.notes, window: undefined, overruled };
    if (earlier?.signal.d === opened.d && earlier.signal.k === opened.k)
      return { source: { ...source, isAsItStands: earlier.isAsItStands }, notes };
    if (opened.map) {
      const lambda = rounded(await work.whole.mapLambda(opened, { boundaryAngle: chosen?.boundaryAngle }));
      return { source, suggested: { ...FRESH, model: "stiefel-isotropic-tv", lambda } };
    }
    if (chosen && !chosen.clean)
      return { source: { ...source, isAsItStands: true }, suggested: await gentle(work, opened, chosen) };
    const { model, lambda } = await planFor(work, opened, chosen?.model);
    return { source, notes, suggested: { ...FRESH, model: model as FrameModel, lambda, clean: true } };
  });
}

/** A photograph may be too large to keep or to solve as it is. */
export async function openPhoto(work: Work, name: string, given: ImageBitmap): Promise<Opened<FrameLab>> {
  const picture = await work.scanner.wholePicture(given);
  const signal = await work.whole.chromaticityOf(picture);
  const [whole, kept, solved] = [given, picture, signal.graph as { width: number; height: number }].map(
    ({ width, height }) => `${width} × ${height}`,
  );
  const description = [
    `${whole} pixels${kept === whole ? "" : `, scaled down to ${kept}`}.`,
    `The colours are denoised${solved === kept ? "" : ` at ${solved}`}, and the brightness is kept.`,
  ].join(" ");
  return {
    source: { kind: "photo", name, picture, signal, description },
    suggested: { ...FRESH, model: "stiefel-isotropic-tv", lambda: rounded(signal.lambda ?? 0) },
  };
}

/** A page's `data` are solved as they stand, with the page's settings. They are copied at once, and checked in full later. */
export function readerOfArrays(frames: object): Reader<FrameLab> {
  const { graph, d, k, data, nodeWeights, edgeWeights, map } = frames as FrameData;
  if (!graph || !data)
    throw new Error("data must be an object with graph, d, k and data, as readFrames gives");
  if (map) throw new Error("data is a crystal map, which must be given as a file: set src");
  const copy = structuredClone({ graph, d, k, data, nodeWeights, edgeWeights });
  return async (work) => {
    const signal = await work.solvers.checkedSignal(copy);
    return { source: { kind: "arrays", name: "the page's data", signal }, suggested: {} };
  };
}

/** Another reading of a table may skip other rows, so an overruling follows its lines. */
function onSameLines(overruled: Change[], before: Frames, after: Frames): Change[] {
  const moved = (row: number): number => after.lines?.indexOf(before.lines?.[row] ?? -1) ?? -1;
  const changes = overruled.map((change) => ({
    ...change,
    first: moved(change.first),
    last: moved(change.last),
  }));
  const isInside = ({ first, last }: Change): boolean => first > 0 && last + 1 < (after.lines?.length ?? 0);
  return changes.filter(
    (change) => change.first >= 0 && change.last >= 0 && (change.kind !== "doubt" || isInside(change)),
  );
}

async function gentle(
  work: Work,
  signal: Signal,
  chosen: Partial<FrameSettings>,
): Promise<Partial<FrameSettings>> {
  const { model, compareModel } = withDefaults(defaults, chosen);
  const lambdaOf = async (model: Model): Promise<number> =>
    GENTLE_LAMBDA[model] ?? (await planFor(work, signal, model)).lambda;
  const lambda = chosen.lambda ?? (await lambdaOf(model));
  const compareLambda = chosen.compareLambda ?? (await lambdaOf(compareModel));
  return { method: "fast", lambda, compareLambda, cursor: 0 };
}
