// The worker's solvers.
import type { Answer } from "../api/types.js";
import * as core from "../generated/bindings.js";
import { beforeAndAfter } from "./log.js";
import type { Budget, Job, Snapshot, Trial, Tuning } from "./types.js";

/** The run on show, and one that works out of sight. */
export type Slot = "shown" | "hidden";

interface Live {
  solver: core.Solver;
  job: Job;
  tuning: Tuning;
  changedAt: number;
  solveMs: number;
  snapshotMs: number;
}

const slots = new Map<Slot, Live>();

export function start(slot: Slot, job: Job, tuning: Tuning, budget: Budget): Snapshot {
  release(slot);
  const solver = new core.Solver(
    { ...job.problem, lambda: tuning.lambda },
    { method: job.method, rho: tuning.rho, tolerance: job.tolerance },
  );
  slots.set(slot, { solver, job, tuning, changedAt: 0, solveMs: 0, snapshotMs: 0 });
  return advance(slot, tuning, budget);
}

export function advance(slot: Slot, tuning: Tuning, budget: Budget): Snapshot {
  const run = live(slot);
  retune(run, tuning);
  // On a large problem, most of the time should go to solving and not to copying.
  const [begun, ms] = [performance.now(), Math.max(budget.ms, 2 * run.snapshotMs)];
  for (let taken = 0; taken < budget.iterations; taken++) {
    if (run.solver.step(1) || performance.now() - begun > ms) break;
  }
  const stepped = performance.now();
  run.solveMs += stepped - begun;

  const { problem, truth = new Float64Array() } = run.job;
  const { figures, fields } = core.snapshot(
    run.solver,
    problem.d,
    problem.k,
    truth,
    problem.model === "binary-tv",
  );
  const { log, ...report } = run.job.log
    ? beforeAndAfter(run.job, run.solver.result().solution)
    : { log: {} };
  run.snapshotMs = performance.now() - stepped;
  const sinceChange = figures.iterations - run.changedAt;
  return {
    figures: { ...figures, ...report, lambda: tuning.lambda, sinceChange },
    fields: { ...fields, ...log },
    solveMs: run.solveMs,
  };
}

export function release(slot: Slot): void {
  slots.get(slot)?.solver.free();
  slots.delete(slot);
}

export function solution(): Float64Array {
  return live("shown").solver.result().solution;
}

export function objective(point: Int8Array): number {
  return core.objective(live("shown").solver, Float64Array.from(point));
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

function live(slot: Slot): Live {
  const run = slots.get(slot);
  if (!run) throw new Error("There is no run to continue. Press Reset.");
  return run;
}

function retune(run: Live, tuning: Tuning): void {
  if (tuning.lambda === run.tuning.lambda && tuning.rho === run.tuning.rho) return;
  if (tuning.lambda !== run.tuning.lambda) run.solver.setLambda(tuning.lambda);
  if (tuning.rho !== undefined && tuning.rho !== run.tuning.rho) run.solver.setRho(tuning.rho);
  run.tuning = tuning;
  run.changedAt = run.solver.progress().iterations;
}
