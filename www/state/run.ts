// What is known of one run, and which step of it to compute next. Nothing here waits or changes anything.
import { MODELS } from "../generated/models.js";
import { nextRung } from "../worker/shared.js";
import type { Advance, Figures, Reach, Route, Snapshot, Tuning, Variable } from "../worker/types.js";
import { KINDS } from "./kinds.js";
import type { Goal, Lab, Lines, Shown } from "./types.js";

export interface Run<L extends Lab> {
  /** The wish for a run from step 0 that it answers. */
  start: object;
  /** What the scene was made from. */
  source: L["source"] | undefined;
  settings: L["settings"];
  scene: L["scene"];
  route: Route;
  /** Iterates of the route's last leg, in the order of their steps. Any other is computed again when it is wanted. */
  kept: Snapshot<L["fields"]>[];
  curve: Figures[];
  /** The furthest step that the timeline offers. */
  length: number;
  /** The curves of whole runs of this problem at other ρ, the latest last. */
  earlier: Figures[][];
}

export const VARIABLES: readonly Variable[] = ["x", "u", "z"];

const MOST_BYTES = 48_000_000;
const MOST_KEPT = 200;
/** In thinning out the kept iterates, about this many first steps count alike. */
const EVEN_STEPS = 10;
const MOST_EARLIER_RUNS = 4;
/** The worker answers within about this many ms, so that pictures move while it finishes a run and a new wish is heard soon. */
const MS = { play: 40, finish: 12, stay: 100 };
/** The paper's methods cannot reach the answer in one sprint, so their first is cut short for something to move. */
const FIRST_SPRINT_MS = 3;

export function stepOf(snapshot: Snapshot): number {
  return snapshot.figures.iterations;
}

export function lastLeg({ route }: Pick<Run<Lab>, "route">): Route[number] {
  return route.at(-1) ?? route[0];
}

export function isTunedTo(run: Run<Lab>, { lambda, rho }: Tuning): boolean {
  return lastLeg(run).lambda === lambda && lastLeg(run).rho === rho;
}

export function newRun<L extends Lab>(
  made: Pick<Run<L>, "start" | "source" | "settings" | "scene">,
  tuning: Tuning,
  last?: Run<L>,
): Run<L> {
  const isWhole = last?.route.length === 1 && last.curve.at(-1)?.done && last.route[0].rho !== undefined;
  const curves = last?.scene === made.scene ? [...last.earlier, ...(isWhole ? [last.curve] : [])] : [];
  const earlier = curves.filter(([first]) => first?.lambda === tuning.lambda && first.rho !== tuning.rho);
  const route: Route = [{ ...tuning, from: 0 }];
  return { ...made, route, kept: [], curve: [], length: 0, earlier: earlier.slice(-MOST_EARLIER_RUNS) };
}

/**
 * A new λ or ρ holds from the step on show. The steps before that belong to other settings, so they are not shown again:
 * whoever goes back to them gets a run that has had the present settings from the start.
 */
export function rerouted<L extends Lab>(run: Run<L>, step: number, tuning: Tuning, goal: Goal): Run<L> {
  const isTuned = isTunedTo(run, tuning);
  const from = isTuned ? lastLeg(run).from : step;
  if (goal.kind === "stay" && goal.step < from) return { ...newRun(run, tuning), length: run.length };
  if (isTuned) return run;
  if (step === 0) return newRun(run, tuning, run);
  const curve = run.curve.filter(({ iterations }) => iterations < step);
  return { ...run, route: [...run.route, { ...tuning, from }], kept: [], curve, length: step, earlier: [] };
}

/** `step` is the one on show, if that is of this run as it is now tuned. */
export function reachFor(run: Run<Lab>, goal: Goal, step: number | undefined): Reach {
  const { job } = run.scene;
  const { from } = lastLeg(run);
  const way = { curveAfter: run.curve.at(-1)?.iterations ?? 0, ms: MS[goal.kind] };
  if (goal.kind === "stay") return { ...way, least: goal.step, most: goal.step };
  if (step !== undefined) {
    const most = goal.kind === "play" ? nextRung(job, step, from) : Number.POSITIVE_INFINITY;
    return { ...way, least: step + 1, most };
  }
  if (goal.kind === "play" || KINDS[job.kind].isSlowToStart(job)) return { ...way, least: from, most: from };
  return {
    ...way,
    least: from,
    most: Number.POSITIVE_INFINITY,
    ...(job.method === "paper" && { ms: FIRST_SPRINT_MS }),
  };
}

export function keptWithin<L extends Lab>(
  { kept }: Run<L>,
  { least, most }: Reach,
): Snapshot<L["fields"]> | undefined {
  return kept.findLast((each) => stepOf(each) <= most && (stepOf(each) >= least || each.figures.done));
}

export function advanced<L extends Lab>(run: Run<L>, { passed, snapshot }: Advance): Run<L> {
  const known = new Map(
    [...run.curve, ...passed, ...(snapshot ? [snapshot.figures] : [])].map((each) => [each.iterations, each]),
  );
  const curve = [...known.values()].sort((a, b) => a.iterations - b.iterations);
  const furthest = curve.at(-1);
  const length = Math.max(furthest?.iterations ?? 0, furthest?.done ? 0 : run.length);
  return {
    ...run,
    curve,
    length,
    kept: snapshot ? keeping(run.kept, snapshot as Snapshot<L["fields"]>) : run.kept,
  };
}

/** Drops the iterate that is least missed. A run changes most at its start, so steps count by their ratio. */
function keeping<Kept extends Snapshot>(kept: Kept[], snapshot: Kept): Kept[] {
  const all = [...kept, snapshot].sort((a, b) => stepOf(a) - stepOf(b));
  if (all.length <= Math.max(4, Math.min(MOST_KEPT, MOST_BYTES / bytesIn(snapshot.fields)))) return all;
  const steps = all.map((each) => stepOf(each) + EVEN_STEPS);
  const holes = all.map((each, at) =>
    each === snapshot
      ? Number.POSITIVE_INFINITY
      : (steps[at + 1] ?? Number.POSITIVE_INFINITY) / (steps[at - 1] ?? 0),
  );
  return all.toSpliced(holes.indexOf(Math.min(...holes)), 1);
}

function bytesIn(value: unknown): number {
  if (ArrayBuffer.isView(value)) return value.byteLength;
  const isRecord = value instanceof Object && !Array.isArray(value);
  return isRecord ? Object.values(value).reduce((sum: number, part) => sum + bytesIn(part), 0) : 0;
}

/**
 * Each line changes one variable, so the states within a step are mixes of two iterates. The figures stay those from before,
 * since a certificate needs a whole step.
 */
export function withinStep<L extends Lab>(
  run: Run<L>,
  after: Snapshot<L["fields"]>,
  lines: Lines | undefined,
): Shown<L> {
  if (!lines || lines.count === VARIABLES.length) return { run, snapshot: after, lines };
  const { before, count } = lines;
  const source = (variable: Variable): Snapshot => (VARIABLES.indexOf(variable) < count ? after : before);
  // The rounding and the relaxed iterate are made of one of the variables.
  const fields = { ...source(MODELS[run.scene.job.model].algorithm === 3 ? "x" : "u").fields };
  for (const variable of VARIABLES) fields[variable] = source(variable).fields[variable];
  return { run, snapshot: { figures: before.figures, fields }, lines };
}
