// The worker's solvers.
import type { Answer } from "../api/types.js";
import * as core from "../generated/bindings.js";
import type { Budget, Job, Snapshot, Tuning } from "./types.js";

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
    { method: job.method, rho: tuning.rho },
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
  run.snapshotMs = performance.now() - stepped;
  const sinceChange = figures.iterations - run.changedAt;
  return { figures: { ...figures, lambda: tuning.lambda, sinceChange }, fields, solveMs: run.solveMs };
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
export function trial(job: Job, lambda: number): Answer & { error: number | null } {
  const answer: Answer = core.denoise({ ...job.problem, lambda }, { maxIterations: 3000 });
  return { ...answer, error: job.truth ? core.meanSquaredError(answer.solution, job.truth) : null };
}

/** Cross-validation: how well the solution at this λ predicts nodes that it was not shown. */
export function heldOutError({ problem }: Job, lambda: number): number {
  const size = problem.d * problem.k;
  const known = (node: number): number => problem.nodeWeights?.[node] ?? 1;
  const heldOut = core.heldOut(problem.data.length / size);
  const nodeWeights = Float64Array.from(heldOut, (held, node) => (held ? 0 : known(node)));
  const { solution }: Answer = core.denoise(
    { ...problem, nodeWeights, lambda },
    { tolerance: 1e-4, maxIterations: 400 },
  );
  const isTested = (_: number, at: number): boolean =>
    heldOut[Math.floor(at / size)] === 1 && known(Math.floor(at / size)) > 0;
  return core.meanSquaredError(solution.filter(isTested), Float64Array.from(problem.data).filter(isTested));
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
