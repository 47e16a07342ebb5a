// The worker's solvers.
import type { Answer } from "../api/types.js";
import * as core from "../generated/bindings.js";
import { beforeAndAfter } from "./log.js";
import type { Budget, Job, Snapshot, Trial, Tuning } from "./types.js";

/** The run on show, and those that work out of sight. */
export type Slot = "shown" | "hidden" | "race";

interface Live {
  solver: core.Solver;
  job: Job;
  tuning: Tuning;
  changedAt: number;
  solveMs: number;
  snapshotMs: number;
}

/** Half a grey level, and the pull that still moves a pixel. */
const STILL = { move: 0.004, dualResidual: 0.04 };

const slots = new Map<Slot, Live>();

export function start(slot: Slot, job: Job, tuning: Tuning, budget: Budget): Snapshot {
  release(slot);
  const solver = newSolver(job, tuning);
  slots.set(slot, { solver, job, tuning, changedAt: 0, solveMs: 0, snapshotMs: 0 });
  return advance(slot, tuning, budget);
}

export function advance(slot: Slot, tuning: Tuning, budget: Budget): Snapshot {
  const run = live(slot);
  retune(run, tuning);
  // On a large problem, most of the time should go to solving and not to copying.
  const [begun, ms] = [performance.now(), Math.max(budget.ms, 2 * run.snapshotMs)];
  for (let taken = 0; taken < budget.iterations; taken++) {
    if (step(run.solver, run.job) || performance.now() - begun > ms) break;
  }
  const stepped = performance.now();
  run.solveMs += stepped - begun;

  const { problem, truth = new Float64Array() } = run.job;
  const isPicture = problem.model === "binary-tv";
  const { figures, fields } = core.snapshot(run.solver, problem.d, problem.k, truth, isPicture);
  const variables = isPicture || run.job.method === "paper" ? core.variables(run.solver) : {};
  const { log, ...report } = run.job.log
    ? beforeAndAfter(run.job, run.solver.result().solution)
    : { log: {} };
  run.snapshotMs = performance.now() - stepped;
  const sinceChange = figures.iterations - run.changedAt;
  const done = figures.done || (sinceChange > 0 && isStill(run.solver, run.job));
  return {
    figures: { ...figures, ...report, done, lambda: tuning.lambda, sinceChange },
    fields: { ...fields, ...variables, ...log },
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

/** How many steps the paper's method takes, or null if it takes more than `most`. */
export function stepsToTheEnd(job: Job, tuning: Tuning, most: number): number | null {
  const paper: Job = { ...job, method: "paper" };
  const solver = newSolver(paper, tuning);
  try {
    for (let steps = 1; steps <= most; steps++) if (step(solver, paper)) return steps;
    return null;
  } finally {
    solver.free();
  }
}

function newSolver({ problem, method, tolerance }: Job, { lambda, rho }: Tuning): core.Solver {
  return new core.Solver({ ...problem, lambda }, { method, rho, tolerance });
}

/** True once the run is over. */
function step(solver: core.Solver, job: Job): boolean {
  return solver.step(1) || isStill(solver, job);
}

function isStill(solver: core.Solver, { endsWhenStill, method }: Job): boolean {
  if (!endsWhenStill || method !== "paper") return false;
  const { status, primalResidual, dualResidual, rho } = solver.progress();
  return (
    status === "certified" &&
    Math.max(primalResidual, dualResidual / rho) < STILL.move &&
    dualResidual < STILL.dualResidual
  );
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
