import { Solver as Core } from "../generated/bindings.js";
import { checkLoaded } from "./load.js";
import type { Answer, Iterates, Options, Problem, Progress } from "./types.js";

/** A run that can be stepped, watched and retuned. Stepping it to the end gives what `denoise` gives. */
export class Solver {
  #core: Core | undefined;

  constructor(problem: Problem, options?: Options) {
    checkLoaded();
    this.#core = new Core(problem, options);
  }

  /** Takes up to `count` iterations, and says whether the run is over. */
  step(count = 1): boolean {
    return this.#live.step(count);
  }

  /** Carries on from the current iterate with a new λ. */
  setLambda(lambda: number): void {
    this.#live.setLambda(lambda);
  }

  /** Carries on from the current iterate with a new ρ. */
  setRho(rho: number): void {
    this.#live.setRho(rho);
  }

  /** The figures of the current iterate. */
  progress(): Progress {
    return this.#live.progress();
  }

  /** Copies of the algorithm's variables. */
  iterates(): Iterates {
    return this.#live.iterates();
  }

  /** The current iterate, rounded and certified. */
  result(): Answer {
    return this.#live.result();
  }

  /** Gives the memory back now, and not only when the garbage collector runs. */
  free(): void {
    this.#core?.free();
    this.#core = undefined;
  }

  get #live(): Core {
    if (!this.#core) throw new Error("the solver is freed, but must be live: make a new Solver");
    return this.#core;
  }
}
