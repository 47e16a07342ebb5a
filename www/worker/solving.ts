// Steps a solver, and gathers what the page shows of it.
import type { Run, Stride } from "../generated/bindings.js";
import { cleaning, solvers } from "./modules.js";
import type { Fields, Figures, JobOf, Tuning } from "./types.js";

/** How one kind of job is solved. */
export interface Stepper {
  /** Takes up to `count` steps, and at least one even if that takes longer than `ms`. */
  step(count: number, ms: number): Stride;
  /** Gets only what has changed. */
  retune(changes: Partial<Tuning>): void;
  figures(isOver: boolean): Omit<Figures, "done" | "lambda" | "sinceChange" | "solveMs">;
  fields(): Fields;
  free(): void;
}

type Solved = JobOf<"picture" | "directions" | "frames" | "log">;

export class Solving<R extends Pick<Run, Common> = Pick<Run, Common>> implements Stepper {
  readonly run: R;
  readonly #job: Solved;

  constructor(job: Solved, run: R) {
    this.#job = job;
    this.run = run;
  }

  step(count: number, ms: number): Stride {
    const job = this.#job;
    return this.run.stepFor(count, ms, job.kind === "picture" && job.endsWhenStill && job.method === "paper");
  }

  retune({ lambda, rho }: Partial<Tuning>): void {
    this.run.retune(lambda, rho);
  }

  figures(): ReturnType<Stepper["figures"]> {
    return { ...this.run.progress(), ...this.run.measures() };
  }

  fields(): Fields {
    const { run } = this;
    if (this.#job.kind === "picture") return { ...run.rounding(), ...run.variables() };
    return { ...run.relaxation(), ...(this.#job.method === "paper" && run.variables()) };
  }

  free(): void {
    this.run.free();
  }
}

type Common = keyof InstanceType<typeof solvers.Run>;

export function solving(job: JobOf<"picture" | "directions" | "frames">, { lambda, rho }: Tuning): Solving {
  const { model, method, truth = new Float64Array() } = job;
  const problem = job.kind === "picture" ? job.problem : job.signal;
  const tolerance = job.kind === "directions" ? job.tolerance : undefined;
  return new Solving(job, new solvers.Run({ ...problem, model, lambda }, { method, rho, tolerance }, truth));
}

/** Every iterate of a log is finished as `clean` finishes its answer. */
export class LogCleaning extends Solving<Run> {
  constructor(job: JobOf<"log">, { lambda, rho }: Tuning) {
    const { signal, plan, method, truth = new Float64Array() } = job;
    super(job, cleaning.Run.cleaning(signal, { ...plan, lambda }, { method, rho }, truth));
  }

  override fields(): Fields {
    return { ...super.fields(), review: this.run.review([]) };
  }
}
