// The worker's solvers.
import type { Answer } from "../api/types.js";
import * as core from "../generated/bindings.js";
import { Deblurrer } from "./deblurring.js";
import { beforeAndAfter } from "./log.js";
import { MapCleaner } from "./map-cleaning.js";
import { Solving, type Stepper } from "./solving.js";
import type { Budget, Job, MapPicture, Snapshot, Trial, Tuning } from "./types.js";

/** The run on show, and those that work out of sight. */
export type Slot = "shown" | "hidden" | "race";

interface Live {
  stepper: Stepper;
  tuning: Tuning;
  changedAt: number;
  solveMs: number;
  snapshotMs: number;
}

const slots = new Map<Slot, Live>();

export function start(slot: Slot, job: Job, tuning: Tuning, budget: Budget): Snapshot {
  release(slot);
  const stepper = job.fog
    ? new Deblurrer(job.fog, job)
    : job.map
      ? new MapCleaner(job, tuning)
      : new Solving(job, tuning);
  slots.set(slot, { stepper, tuning, changedAt: 0, solveMs: 0, snapshotMs: 0 });
  return advance(slot, tuning, budget);
}

export function advance(slot: Slot, tuning: Tuning, budget: Budget): Snapshot {
  const run = live(slot);
  if (tuning.lambda !== run.tuning.lambda || tuning.rho !== run.tuning.rho)
    [run.changedAt, run.tuning] = [run.stepper.retune(run.tuning, tuning), tuning];
  // On a large problem, most of the time should go to solving and not to copying.
  const [begun, ms] = [performance.now(), Math.max(budget.ms, 2 * run.snapshotMs)];
  for (let taken = 0; taken < budget.iterations; taken++) {
    if (run.stepper.step() || performance.now() - begun > ms) break;
  }
  const stepped = performance.now();
  run.solveMs += stepped - begun;

  const { figures, fields } = run.stepper.look();
  run.snapshotMs = performance.now() - stepped;
  const sinceChange = figures.iterations - run.changedAt;
  return { figures: { ...figures, lambda: tuning.lambda, sinceChange }, fields, solveMs: run.solveMs };
}

export function release(slot: Slot): void {
  slots.get(slot)?.stepper.free();
  slots.delete(slot);
}

export function solution(): Float64Array {
  return live("shown").stepper instanceof MapCleaner
    ? shownMap().solution()
    : shownSolver().result().solution;
}

export function mapPicture(isAfter: boolean, colouring: string, most?: number): MapPicture {
  return shownMap().picture(isAfter, colouring, most);
}

export function mapKeys(phases: (number | undefined)[], side: number): Uint8Array[] {
  return phases.map((phase) => shownMap().key(phase, side));
}

export function mapFrame(node: number): Float64Array | undefined {
  const stepper = slots.get("shown")?.stepper;
  return stepper instanceof MapCleaner ? stepper.cleaning.frame(node) : undefined;
}

export function objective(point: Int8Array): number {
  return core.objective(shownSolver(), Float64Array.from(point));
}

/** For choosing λ and comparing models, where a rough optimum will do. */
export function trial(job: Job, lambda: number): Trial {
  const { problem, truth, tolerance } = job;
  const answer: Answer = core.denoise({ ...problem, lambda }, { maxIterations: 3000, tolerance });
  return {
    ...answer,
    ...(job.log && beforeAndAfter(job, answer.solution)),
    error: truth ? core.meanSquaredError(answer.solution, truth) : null,
    degrees:
      truth && problem.model !== "binary-tv"
        ? core.typicalChange(answer.solution, truth, problem.d, problem.k)
        : null,
  };
}

/** How many steps the paper's method takes, or null if it takes more than `most`. */
export function stepsToTheEnd(job: Job, tuning: Tuning, most: number): number | null {
  const solving = new Solving({ ...job, method: "paper" }, tuning);
  try {
    for (let steps = 1; steps <= most; steps++) if (solving.step()) return steps;
    return null;
  } finally {
    solving.free();
  }
}

function live(slot: Slot): Live {
  const run = slots.get(slot);
  if (!run) throw new Error("There is no run to continue. Press Reset.");
  return run;
}

function shownSolver(): core.Solver {
  const { stepper } = live("shown");
  if (!(stepper instanceof Solving)) throw new Error("The run on show has no such answer.");
  return stepper.solver;
}

function shownMap(): core.MapCleaning {
  const { stepper } = live("shown");
  if (!(stepper instanceof MapCleaner)) throw new Error("The run on show is no map.");
  return stepper.cleaning;
}
