// What the QR lab's state has of its own.
import type { Picture, Point, Scan } from "../../api/types.js";
import type { QrSettings } from "../../elements/public.js";
import type { Examined, Hints, JoinedScan, PictureFields } from "../../worker/types.js";
import { SHOWN, type Work } from "../engine.js";
import { stepOf } from "../run.js";
import { lists } from "../settings.js";
import type { Opened, Reader, Rules } from "../types.js";
import { rounding, toPicture, withGaps } from "./fields.js";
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

  findings({ settings: { threshold, variable, panels }, isResting }, { run: { scene, route }, snapshot }) {
    const { job, isCode, subject, noisy, weights } = scene;
    const read = (work: Work, picture: Picture): Promise<JoinedScan> =>
      work.call("read", picture, subject.outline);
    const corners = (): Int8Array => rounding(snapshot.fields, threshold);
    const ofRounding = { inputs: [snapshot, threshold], waits: !isResting };
    const hasMoved = stepOf(snapshot) > 0;
    return {
      objective: hasMoved &&
        variable === "rounding" &&
        job.kind === "picture" && {
          ...ofRounding,
          run: (work) => work.ask(SHOWN, job, "objective", route, stepOf(snapshot), corners()),
        },
      restored: hasMoved &&
        isCode && { ...ofRounding, run: (work) => read(work, toPicture(corners(), subject.picture)) },
      before: hasMoved &&
        isCode &&
        lists(panels, "payloads") && {
          inputs: [scene],
          waits: !isResting,
          run: (work) => read(work, withGaps(toPicture(noisy, subject.picture), weights)),
        },
    };
  },

  async searchBlindly(work, scene) {
    const remark = "There is no truth to compare with, so λ is estimated from the noise and the module size.";
    return { best: await estimatedLambda(work, scene), curve: [], remark };
  },
};
