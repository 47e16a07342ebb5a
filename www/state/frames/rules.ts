// What the frame lab's state has of its own.
import type { Change, Phase } from "../../api/types.js";
import type { FrameSettings } from "../../elements/public.js";
import { MODELS } from "../../generated/models.js";
import type { FrameFields, Job, MapPicture, PlainAngles, Signal, Snapshot } from "../../worker/types.js";
import { ROUGH_STEPS, solved } from "../aside.js";
import { SHOWN, type Work } from "../engine.js";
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
/** Of a picture of directions. Each further digit would double the wait, and change no colour that can be seen. */
const TOLERANCES = { preset: 1e-4, photo: 1e-3 };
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
    const generator = PICTURE_PRESETS.includes(preset) ? "noisyDirections" : "noisySignal";
    const generated = async (): Promise<Pick<FrameLab["scene"], "signal" | "mapFile">> =>
      preset === "polycrystal"
        ? work.call("polycrystal", noise, seed)
        : { signal: await work.call(generator, preset, noise, seed) };
    const { signal, mapFile } = source
      ? { ...source, mapFile: undefined }
      : last && same(inputs, last.inputs)
        ? last
        : await generated();
    return { inputs, signal, mapFile, job: await jobFor(work, signal, source, settings) };
  },

  findings(
    { settings, notes: { overruled, pointed }, current, phase, isResting },
    { run, snapshot },
    { mapBefore },
  ) {
    const { job, signal } = run.scene;
    const { colouring, compare, compareModel: model, compareLambda: lambda } = settings;
    const place = [run.route, stepOf(snapshot)] as const;
    // The worker's slot may already hold the next job.
    const waits = !current;
    if (job.kind === "map") {
      const phases = colouring === "orientation" ? keyedPhases(signal.map?.phases) : [undefined];
      const isDone = snapshot.figures.done;
      return {
        mapBefore: {
          inputs: [job, colouring],
          waits,
          run: (work) => work.ask(SHOWN, job, "mapBefore", run.route, colouring, phases, KEY_SIDE),
        },
        mapAfter: isDone && {
          inputs: [snapshot, mapBefore],
          waits: waits || !mapBefore,
          run: (work) => work.ask(SHOWN, job, "mapAfter", ...place, colouring, mapBefore?.picture.most ?? 0),
        },
        mapFrame: isDone &&
          pointed !== undefined && {
            inputs: [snapshot, pointed],
            waits,
            run: (work) => work.ask(SHOWN, job, "mapFrame", ...place, pointed),
          },
      };
    }
    if (job.kind === "directions")
      return {
        plain: signal.truth && {
          inputs: [signal, settings.model, settings.lambda],
          waits: waits || (phase !== "ended" && !isResting),
          run: (work) => work.call("smoothPlainAngles", signal, settings.model, settings.lambda),
        },
      };
    return {
      overruled: job.kind === "log" &&
        overruled.length > 0 && {
          inputs: [snapshot, overruled],
          waits: phase !== "ended" && !isResting,
          run: (work) => work.ask(SHOWN, job, "overruledFields", ...place, overruled),
        },
      rival: compare && {
        inputs: [signal, run.settings.clean, model, lambda],
        waits,
        async run(work) {
          const rival = await jobFor(work, signal, run.source, { ...run.settings, model, method: "fast" });
          return {
            ...((await solved(
              work,
              "rival",
              rival,
              [{ lambda, from: 0 }],
              ROUGH_STEPS,
            )) as Snapshot<FrameFields>),
            model,
          };
        },
      },
    };
  },

  async searchBlindly(work, { job, signal }) {
    if (job.kind === "map") {
      const best = rounded(await work.call("mapLambda", signal, job.boundaryAngle));
      return { best, curve: [], remark: "λ is chosen from the noise between neighbours." };
    }
    if (signal.lambda)
      return {
        best: rounded(signal.lambda),
        curve: [],
        remark: "λ is chosen from the noise of the colours.",
      };
    const { lambda, trials } = await planFor(work, signal, job.model);
    return {
      best: lambda,
      measure: "Cross-validated error (°)",
      curve: trials.map(([value, error]) => ({ value, error })),
    };
  },
};

async function jobFor(
  work: Work,
  signal: Signal,
  source: Source | undefined,
  settings: FrameSettings,
): Promise<Job> {
  const { model, method, clean, boundaryAngle, largestHole } = settings;
  const { truth } = signal;
  if (signal.map)
    return {
      kind: "map",
      model: "stiefel-isotropic-tv",
      method: "fast",
      signal,
      truth,
      boundaryAngle,
      largestHole,
    };
  if (signal.brightness)
    return {
      kind: "directions",
      model,
      method,
      signal,
      truth,
      tolerance: TOLERANCES[source ? "photo" : "preset"],
    };
  const isLog = clean || (source?.kind === "file" && !source.isAsItStands);
  if (!isLog) return { kind: "frames", model, method, signal, truth };
  return { kind: "log", model, method, signal, truth, plan: await planFor(work, signal, model, clean) };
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
