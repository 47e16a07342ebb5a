// What the user and the page have asked for. It is plain data, and every action makes a new one.
import { type Changes, parsed, withDefaults } from "./settings.js";
import type { Task } from "./tasks.js";
import type { Goal, Intake, Lab, Opened, Rules } from "./types.js";

/** A source of the user's own. Its settings lie over the generator's, which come back when it is closed. */
export interface Own<L extends Lab> {
  source: L["source"];
  suggested: Partial<L["settings"]>;
  /** What was changed of those suggestions. */
  edited: Partial<L["settings"]>;
  /** A script's `data`, if that is where it came from. */
  given?: object;
}

export interface Intent<L extends Lab> {
  chosen: Partial<L["settings"]>;
  own?: Own<L>;
  notes: L["notes"];
  shelved?: Pick<Intent<L>, "own" | "notes">;
  intake?: Intake<L>;
  goal: Goal;
  /** It stands for one run from step 0. A new object asks for a new run. */
  start: object;
  /** The searches that were asked for, each with the settings that its result depends on. */
  asked: Record<string, Task<unknown> & { keys: (keyof L["settings"])[] }>;
}

export const STAY: Goal = { kind: "stay", step: 0 };
export const FINISH: Goal = { kind: "finish" };

export function isReading(intake: Intake<Lab> | undefined): boolean {
  return intake !== undefined && intake.kind !== "question" && intake.kind !== "camera";
}

export function isFromPage(intake: Intake<Lab> | undefined): boolean {
  return intake?.kind === "src" || intake?.kind === "data";
}

/** The generator's settings, with those of the source over them. */
export function settingsOf<L extends Lab>(rules: Rules<L>, { chosen, own }: Intent<L>): L["settings"] {
  return withDefaults(rules.defaults, { ...chosen, ...own?.suggested, ...own?.edited });
}

/** The settings that a scene depends on. */
export function sceneKeys<L extends Lab>({ dataKeys, jobKeys }: Rules<L>): (keyof L["settings"])[] {
  return [...dataKeys, ...jobKeys];
}

/** Takes all of the changes or, if one is not allowed, throws. */
export function withChanges<L extends Lab>(
  rules: Rules<L>,
  intent: Intent<L>,
  changes: Changes<L["settings"]>,
): Intent<L> {
  const chosen = { ...intent.chosen };
  const own = intent.own && { ...intent.own, edited: { ...intent.own.edited } };
  for (const [key, value] of parsed(rules.schema, changes)) {
    const layer = own && key in own.suggested ? own.edited : chosen;
    if (value === undefined) delete layer[key];
    else layer[key] = value;
  }
  return { ...intent, chosen, own };
}

/** What the page has set along with its next source stays, and the last source's suggestions go. */
export function withoutSuggestions<L extends Lab>(intent: Intent<L>): Intent<L> {
  return { ...intent, chosen: { ...intent.chosen, ...intent.own?.edited }, own: undefined };
}

/** A scene may revise what its source has suggested, and nothing else. */
export function withNewSuggestions<L extends Lab>(intent: Intent<L>, suggested: object): Intent<L> {
  const { own } = intent;
  const open = Object.fromEntries(Object.entries(suggested).filter(([key]) => own && key in own.suggested));
  return { ...intent, own: own && { ...own, suggested: { ...own.suggested, ...open } } };
}

export function withoutSrc<L extends Lab>(intent: Intent<L>): Intent<L> {
  return { ...intent, chosen: { ...intent.chosen, src: undefined } };
}

/** The intent once its intake has been read. */
export function withOpened<L extends Lab>(intent: Intent<L>, { source, suggested }: Opened<L>): Intent<L> {
  const { intake, own } = intent;
  const next = { ...intent, intake: undefined, shelved: undefined };
  if (!suggested && own) return { ...next, own: { ...own, source } };
  if (!intake || !isFromPage(intake))
    return { ...withoutSrc(next), own: { source, suggested: suggested ?? {}, edited: {} } };
  // Settings that a page chose to go with its data are left alone.
  const bare = withoutSuggestions(intake.kind === "data" ? withoutSrc(next) : next);
  const open = Object.entries(suggested ?? {}).filter(([key]) => Reflect.get(bare.chosen, key) === undefined);
  const given = intake.kind === "data" ? intake.given : undefined;
  const left = Object.fromEntries(open) as Own<L>["suggested"];
  return { ...bare, own: { source, suggested: left, edited: {}, given } };
}

/** Ends what was about the data or the settings of the intent `before`. */
export function following<L extends Lab>(rules: Rules<L>, before: Intent<L>, next: Intent<L>): Intent<L> {
  const [old, now] = [settingsOf(rules, before), settingsOf(rules, next)];
  const differ = (keys: (keyof L["settings"])[]): boolean => keys.some((key) => old[key] !== now[key]);
  const isNewSource = before.own?.source !== next.own?.source;
  const isNewData = isNewSource || (!next.own && differ(rules.dataKeys));
  const isNewScene = isNewSource || differ(sceneKeys(rules));
  // Whoever had stopped on a picture gets the new answer at once.
  const isStopped = next.goal === before.goal && next.goal.kind === "stay" && next.goal.step > 0;
  const lasting = Object.entries(next.asked).filter(([, { keys }]) => !isNewSource && !differ(keys));
  return {
    ...next,
    notes: isNewData && next.notes === before.notes ? rules.blankNotes : next.notes,
    asked: Object.fromEntries(lasting),
    ...(isNewScene && { start: {}, goal: isStopped ? FINISH : next.goal }),
  };
}
