// A lab's state, as its views see it, and the rules in which the two labs differ.
import type { FileError, Frames } from "../api/types.js";
import type { LabSettings } from "../elements/public.js";
import type { Fields, Job, Snapshot } from "../worker/types.js";
import type { Work } from "./engine.js";
import type { Run } from "./run.js";
import type { Searches } from "./searches.js";
import type { Schema } from "./settings.js";
import type { TasksFor } from "./tasks.js";

/** The types in which the two labs differ. */
export interface Lab {
  settings: LabSettings;
  /** The user's own data. */
  source: { kind: string; name: string };
  /** What the user has decided about the data on show. It ends with them. */
  notes: object;
  /** A source with the settings applied: the job, and all that is drawn beside its iterates. */
  scene: { job: Job; suggested?: Partial<LabSettings> };
  fields: Fields;
  /** What is worked out about the step on show. */
  findings: object;
}

export interface Rules<L extends Lab> {
  schema: Schema<L["settings"]>;
  /** They may depend on what was chosen, such as the preset. */
  defaults(chosen: Partial<L["settings"]>): L["settings"];
  presets: Record<string, Partial<L["settings"]>>;
  /** The settings that make the generator's data, and the others that a scene depends on. */
  dataKeys: (keyof L["settings"])[];
  jobKeys: (keyof L["settings"])[];
  /** What the user has typed, which a preset leaves alone. */
  typedKeys: (keyof L["settings"])[];
  blankNotes: L["notes"];
  usesRho(settings: L["settings"]): boolean;
  /** Without a `source`, the generator makes the data. Parts of the `last` scene may be used again. */
  prepare(
    work: Work,
    source: L["source"] | undefined,
    settings: L["settings"],
    last?: L["scene"],
  ): Promise<L["scene"]>;
  findings(
    state: Omit<State<L>, "findings">,
    shown: Shown<L>,
    found: Partial<L["findings"]>,
  ): TasksFor<L["findings"]>;
  /** The best λ for a job without a truth. */
  searchBlindly(work: Work, scene: L["scene"]): Promise<Omit<Searches["lambda"], "isRunning">>;
}

/** What the user wants of the run: to watch it, to have its answer at once, or to look at one step. */
export type Goal = { kind: "play" } | { kind: "finish" } | { kind: "stay"; step: number; lines?: Lines };

/** So many of ADMM's three lines have run since the iterate `before`. */
export interface Lines {
  count: number;
  before: Snapshot;
}

export interface Opened<L extends Lab> {
  source: L["source"];
  /** The settings that suit it. Without them it is the last source read again, and keeps that one's settings. */
  suggested?: Partial<L["settings"]>;
  notes?: L["notes"];
  /** People who bring their own data mostly want the answer, and not a show. So by default the run is finished at once. */
  goal?: Goal;
}

/** A file that cannot be read until the user says how. */
export interface Question {
  kind: "question";
  file: File;
  text: string;
  choices: NonNullable<FileError["choices"]>;
  /** What was read, if the question is whether to clean rows that are no series. */
  doubted?: Frames;
}

/** Only a page's own `src` or `data` comes with the settings that the page has `chosen`. */
export type Reader<L extends Lab> = (
  work: Work,
  chosen?: Partial<L["settings"]>,
) => Promise<Opened<L> | Question>;

/** A source on its way in. There is one at most, so a new one ends the last. `again` is a new look at the present one. */
export type Intake<L extends Lab> =
  | { kind: "file" | "again" | "camera" | "src"; name: string; read: Reader<L> }
  | { kind: "data"; name: string; read: Reader<L>; given: object }
  | Question;

export interface Shown<L extends Lab> {
  run: Run<L>;
  snapshot: Snapshot<L["fields"]>;
  lines?: Lines;
}

/**
 * Only `current` is about the present source and settings, so only it may be given a verdict. While there is none, the `last`
 * pictures stay up, with the settings of their own run.
 */
export type Phase<L extends Lab> =
  | { phase: "loading" | "failed"; current?: undefined; last: Shown<L> | undefined }
  | { phase: "running" | "paused" | "ended"; current: Shown<L>; last: Shown<L> };

export type State<L extends Lab> = Phase<L> & {
  settings: L["settings"];
  source: L["source"] | undefined;
  notes: L["notes"];
  /** The name of a source that a preset has put aside. */
  shelved: string | undefined;
  intake: Intake<L> | undefined;
  goal: Goal;
  /** The run has stood still for a moment, so that work on its result will not be in vain. */
  isResting: boolean;
  /** All that work is done too. */
  isSettled?: boolean;
  findings: Partial<L["findings"] & Searches>;
  /** By topic, so that each goes away when its own cause is mended. */
  notices: ReadonlyMap<string, string>;
};
