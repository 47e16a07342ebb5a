// What the QR lab's state has of its own.
import type { Picture, Point, Scan } from "../../api/types.js";
import type { QrSettings } from "../../elements/public.js";
import type { Examined, Hints, JoinedScan, PictureFields } from "../../worker/types.js";
import type { Work } from "../engine.js";
import { stepOf } from "../run.js";
import { lists } from "../settings.js";
import type { Opened, Reader, Rules } from "../types.js";
import { type Field, rounding, toPicture, withGaps } from "./fields.js";
import { estimatedLambda, examine, prepare, type Scene } from "./scene.js";
import { defaults, PRESETS, SCHEMA } from "./settings.js";

export interface Photo extends Examined {
  kind: "photo";
  name: string;
  bitmap: ImageBitmap;
  /** Where the user put the corners, if they did. */
  corners?: Point[];
}

export interface QrLab {
  settings: QrSettings;
  /** A page's `data` are a picture that is solved as it is. */
  source: Photo | { kind: "picture"; name: string; picture: Picture };
  notes: object;
  scene: Scene;
  fields: PictureFields;
  findings: { before: Scan; restored: JoinedScan; objective: number };
}

/** The user's own picture brings its own noise. */
export const WITHOUT_NOISE: Partial<QrSettings> = { noise: 0, saltAndPepper: 0, scratches: "", blurSize: 0 };

/** Its scene says which λ suits it, and says so again whenever noise is added. */
export function openedPhoto(photo: Photo): Opened<QrLab> {
  const goal = photo.subject.isBlurred ? ({ kind: "play" } as const) : undefined;
  return { source: photo, suggested: { ...WITHOUT_NOISE, lambda: undefined, method: "fast" }, goal };
}

export function examinedAgain({ bitmap, name }: Photo, hints?: Hints): Reader<QrLab> {
  return async (work) => ({ ...openedPhoto(await examine(work, bitmap, name, hints)), suggested: undefined });
}

export const QR_RULES: Rules<QrLab> = {
  schema: SCHEMA,
  defaults,
  presets: PRESETS,
  dataKeys: ["preset", "red", "green", "blue", "message", "level", "moduleSize", "printed", "seed"],
  jobKeys: [
    "method",
    "noise",
    "saltAndPepper",
    "scratches",
    "moduleGrid",
    "amongPrint",
    "blurSize",
    "blurKind",
    "blurDirection",
  ],
  typedKeys: ["red", "green", "blue", "message"],
  blankNotes: {},
  usesRho: () => true,
  prepare,

  findings({ settings: { threshold, variable, panels }, isResting }, { run, snapshot }) {
    const { scene } = run;
    const { job, isCode, subject, noisy, weights } = scene;
    const corners = (): Int8Array => rounding(snapshot.fields, threshold);
    const objective = (work: Work) => work.at(run, stepOf(snapshot)).objective(Float64Array.from(corners()));
    const reader = (field: () => Field, gaps?: Float64Array) => (work: Work) =>
      work.scanner.read(withGaps(toPicture(field(), subject.picture), gaps), subject.outline);
    const waits = !isResting;
    const ofRounding = { inputs: [snapshot, threshold], waits };
    if (stepOf(snapshot) === 0) return {};
    return {
      objective: variable === "rounding" && job.kind === "picture" && { ...ofRounding, run: objective },
      restored: isCode && { ...ofRounding, run: reader(corners) },
      before: isCode &&
        lists(panels, "payloads") && { inputs: [scene], waits, run: reader(() => noisy, weights) },
    };
  },

  async searchBlindly(work, { subject, noisy }) {
    const remark = "There is no truth to compare with, so λ is estimated from the noise and the module size.";
    return { best: await estimatedLambda(work, subject, noisy), curve: [], remark };
  },
};
