// What the frame lab's state has of its own.
import type { Change, Phase } from "../../api/types.js";
import type { FrameSettings } from "../../elements/public.js";
import { MODELS } from "../../generated/models.js";
import type { FrameFields, Job, MapPicture, PlainAngles, Signal, Snapshot } from "../../worker/types.js";
import { ROUGH_STEPS, solved } from "../aside.js";
import type { Work } from "../engine.js";
import type { Experiment } from "../experiment.js";
import { stepOf } from "../run.js";
import { problemKeys } from "../searches.js";
import { same } from "../signals.js";
import type { Rules } from "../types.js";
import { rounded } from "../words.js";
import { defaults, type Model, PICTURE_PRESETS, PRESETS, SCHEMA, switched } from "./settings.js";
import { planFor, type Source } from "./sources.js";

export interface FrameLab {
  settings: FrameSettings;
  source: Source;
  notes: {
    overruled: Change[];
    rewritesCopies: boolean;
    /** So many changes are listed. */
    listed: number;
    /** The first row of a log that is on show, and the one after the last. */
    window?: [from: number, to: number];
    /** The pixel of a map or a picture that was last pointed at. */
    pointed?: number;
  };
  scene: {
    job: Job;
    signal: Signal;
    /** What the signal was made from, and the bytes of a generated map. */
    inputs: unknown[];
    mapFile?: ArrayBuffer;
  };
  fields: FrameFields;
  findings: {
    /** The other model's answer on the same data. */
    rival: Snapshot<FrameFields> & { model: Model };
    /** The step on show once the user's overrulings are applied. */
    overruled: FrameFields;
    /** What the same smoothing makes of a picture's plain angles. */
    plain: PlainAngles;
    mapBefore: { picture: MapPicture; keys: Uint8Array[] };
    mapAfter: MapPicture;
    mapFrame: Float64Array | undefined;
  };
}

export const KEY_SIDE = 88;
/** A generated picture is this small so that a slider's answer comes at once. */
const PICTURE_SIZE = [208, 156] as const;
/** So many changes fit beneath the plots without pushing them off a laptop's screen. */
const FIRST_PAGE = 5;

export const FRAME_RULES: Rules<FrameLab> = {
  schema: SCHEMA,
  defaults,
  presets: PRESETS,
  dataKeys: ["preset", "noise", "seed"],
  jobKeys: ["method", "model", "clean", "boundaryAngle", "largestHole"],
  typedKeys: [],
  blankNotes: { overruled: [], rewritesCopies: true, listed: FIRST_PAGE },
  usesRho: ({ method }) => method === "paper",

  async prepare(work, source, settings, last) {
    const { preset, noise, seed } = settings;
    const inputs = source ? [source] : [preset, noise, seed];
    const made = async (): Promise<Pick<FrameLab["scene"], "signal" | "mapFile">> => {
      if (source) return { signal: source.signal };
      if (last && same(inputs, last.inputs)) return last;
      if (preset === "polycrystal") return work.whole.generatedMap(noise, seed);
      if (!PICTURE_PRESETS.includes(preset))
        return { signal: await work.solvers.noisySignal(preset, noise, seed) };
      return { signal: await work.whole.noisyDirections(preset, ...PICTURE_SIZE, noise, seed) };
    };
    const { signal, mapFile } = await made();
    return { inputs, signal, mapFile, job: await jobFor(work, signal, source, settings) };
  },

  findings({ settings, notes, current, phase, isResting }, { run, snapshot }, { mapBefore }) {
    const { job, signal } = run.scene;
    const { overruled, pointed } = notes;
    const { colouring, compare, compareModel, compareLambda, model, lambda } = settings;
    const step = stepOf(snapshot);
    // The worker's slot may already hold the next job.
    const waits = !current;
    const isMoving = phase !== "ended" && !isResting;
    if (job.kind === "map") {
      const phases = colouring === "orientation" ? keyedPhases(signal.map?.phases) : [undefined];
      const before = async (work: Work): Promise<FrameLab["findings"]["mapBefore"]> => ({
        picture: await work.at(run).picture(false, colouring),
        keys: await Promise.all(phases.map((phase) => work.at(run).key(phase, KEY_SIDE))),
      });
      const after = (work: Work): Promise<MapPicture> =>
        work.at(run, step).picture(true, colouring, mapBefore?.picture.most ?? 0);
      const frame = (work: Work): Promise<Float64Array | undefined> => work.at(run, step).frame(pointed ?? 0);
      const { done } = snapshot.figures;
      return {
        mapBefore: { inputs: [job, colouring], waits, run: before },
        mapAfter: done && { inputs: [snapshot, mapBefore], waits: waits || !mapBefore, run: after },
        mapFrame: done && pointed !== undefined && { inputs: [snapshot, pointed], waits, run: frame },
      };
    }
    if (job.kind === "directions") {
      const { truth } = signal;
      const smooth = truth && ((work: Work) => work.whole.smoothPlainAngles(signal, model, lambda, truth));
      return { plain: smooth && { inputs: [signal, model, lambda], waits: waits || isMoving, run: smooth } };
    }
    const overrule = (work: Work) => work.at(run, step).fields(overruled) as Promise<FrameFields>;
    const solveRival = async (work: Work): Promise<FrameLab["findings"]["rival"]> => {
      const job = await jobFor(work, signal, run.source, {
        ...run.settings,
        model: compareModel,
        method: "fast",
      });
      const answer = await solved(work, "rival", job, [{ lambda: compareLambda, from: 0 }], ROUGH_STEPS);
      return { ...(answer as Snapshot<FrameFields>), model: compareModel };
    };
    const isOverruled = job.kind === "log" && overruled.length > 0;
    return {
      overruled: isOverruled && { inputs: [snapshot, overruled], waits: isMoving, run: overrule },
      rival: compare && {
        inputs: [signal, run.settings.clean, compareModel, compareLambda],
        waits,
        run: solveRival,
      },
    };
  },

  async searchBlindly(work, { job, signal }) {
    const fromNoise = (lambda: number, of: string) => ({
      best: rounded(lambda),
      curve: [],
      remark: `λ is chosen from the noise ${of}.`,
    });
    if (job.kind === "map")
      return fromNoise(
        await work.whole.mapLambda(signal, { boundaryAngle: job.boundaryAngle }),
        "between neighbours",
      );
    if (signal.lambda) return fromNoise(signal.lambda, "of the colours");
    const { lambda, trials } = await planFor(work, signal, job.model);
    const curve = trials.map(([value, error]) => ({ value, error }));
    return { best: lambda, measure: "Cross-validated error (°)", curve };
  },
};

async function jobFor(
  work: Work,
  signal: Signal,
  source: Source | undefined,
  settings: FrameSettings,
): Promise<Job> {
  const { model, method, clean, boundaryAngle, largestHole } = settings;
  const job = { model, method, signal, truth: signal.truth };
  if (signal.map)
    return { ...job, kind: "map", model: "stiefel-isotropic-tv", method: "fast", boundaryAngle, largestHole };
  if (signal.brightness) return { ...job, kind: "directions" };
  if (!clean && (source?.kind !== "file" || source.isAsItStands)) return { ...job, kind: "frames" };
  return { ...job, kind: "log", plan: await planFor(work, signal, model, clean) };
}

/** Changes the model or its rival. The models need λ of different sizes, and the user's own data get theirs by cross-validation. */
export function pickModel(experiment: Experiment<FrameLab>, changes: Partial<FrameSettings>): void {
  experiment.ask("model", problemKeys(experiment), async (work, tell) => {
    const { settings, source } = experiment.state;
    const next = switched(settings, changes);
    const lambdaOf = async (model: Model): Promise<number> =>
      source ? (await planFor(work, source.signal, model)).lambda : MODELS[model].lambda;
    tell({ isRunning: true });
    // Unless it is on show, the other model's λ was meant for other data.
    if (source && !settings.compare) delete next.lambda;
    if (next.model) next.lambda ??= await lambdaOf(next.model);
    if (changes.compareModel || (changes.compare && source))
      next.compareLambda = await lambdaOf(changes.compareModel ?? settings.compareModel);
    work.signal.throwIfAborted();
    experiment.change({ ...next, ...(next.model && { rho: null }) });
    return { isRunning: false };
  });
}

/** Phases of one Laue class share a key, which is the first one's. */
export function keyedPhases(phases: Phase[] = []): number[] {
  return [
    ...new Set(phases.map(({ laueClass }) => phases.findIndex((other) => other.laueClass === laueClass))),
  ];
}
