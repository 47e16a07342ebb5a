// Steps a solver, and gathers what the page shows of it.
import * as core from "../generated/bindings.js";
import { beforeAndAfter } from "./log.js";
import type { Fields, Figures, Job, Tuning } from "./types.js";

export interface Look {
  figures: Omit<Figures, "lambda" | "sinceChange">;
  fields: Fields;
}

export interface Stepper {
  /** True once the run is over. */
  step(): boolean;
  /** Gives the step at which the change was made. */
  retune(from: Tuning, to: Tuning): number;
  look(): Look;
  free(): void;
}

/** Half a grey level, and the pull that still moves a pixel. */
const STILL = { move: 0.004, dualResidual: 0.04 };

export class Solving implements Stepper {
  readonly solver: core.Solver;
  readonly #job: Job;
  #isOver = false;

  constructor(job: Job, { lambda, rho }: Tuning) {
    const { problem, method, tolerance } = job;
    [this.#job, this.solver] = [job, new core.Solver({ ...problem, lambda }, { method, rho, tolerance })];
  }

  step(): boolean {
    this.#isOver = this.solver.step(1) || this.#isStill();
    return this.#isOver;
  }

  retune(from: Tuning, { lambda, rho }: Tuning): number {
    if (lambda !== from.lambda) this.solver.setLambda(lambda);
    if (rho !== undefined && rho !== from.rho) this.solver.setRho(rho);
    this.#isOver = false;
    return this.solver.progress().iterations;
  }

  look(): Look {
    const [job, solver] = [this.#job, this.solver];
    const { problem, truth = new Float64Array() } = job;
    const isPicture = problem.model === "binary-tv";
    const { figures, fields } = core.snapshot(solver, problem.d, problem.k, truth, isPicture);
    const variables = isPicture || job.method === "paper" ? core.variables(solver) : {};
    const { log, ...report } = job.log ? beforeAndAfter(job, solver.result().solution) : { log: {} };
    return {
      figures: { ...figures, ...report, done: figures.done || this.#isOver },
      fields: { ...fields, ...variables, ...log },
    };
  }

  free(): void {
    this.solver.free();
  }

  #isStill(): boolean {
    if (!this.#job.endsWhenStill || this.#job.method !== "paper") return false;
    const { status, primalResidual, dualResidual, rho } = this.solver.progress();
    const move = Math.max(primalResidual, dualResidual / rho);
    return status === "certified" && move < STILL.move && dualResidual < STILL.dualResidual;
  }
}
