// Steps the cleaning of a crystal map. Its pictures are large, so the page asks for them apart.
import * as core from "../generated/bindings.js";
import type { Look, Stepper } from "./solving.js";
import type { Job, Tuning } from "./types.js";

export class MapCleaner implements Stepper {
  readonly cleaning: core.MapCleaning;
  readonly #truth: Float64Array | undefined;
  #steps = 0;
  #isDone = false;

  constructor({ problem, map: { truth, ...options } = {} }: Job, { lambda }: Tuning) {
    [this.cleaning, this.#truth] = [new core.MapCleaning(problem, { ...options, lambda }), truth];
  }

  step(): boolean {
    if (!this.#isDone) [this.#isDone, this.#steps] = [this.cleaning.step(), this.#steps + 1];
    return this.#isDone;
  }

  retune(_: Tuning, { lambda }: Tuning): number {
    this.cleaning.setLambda(lambda);
    this.#isDone = false;
    return this.#steps;
  }

  look(): Look {
    const [done, progress] = [this.#isDone, this.cleaning.progress()];
    const errors = done && this.#truth ? Array.from(this.cleaning.errors(this.#truth)) : undefined;
    const figures = {
      ...progress,
      status: done ? progress.status : "iteration-limit",
      done,
      iterations: this.#steps,
      error: null,
      errors,
      summary: done ? this.cleaning.summary() : undefined,
    };
    return { figures, fields: { relaxed: new Float32Array(), loose: new Uint32Array() } };
  }

  free(): void {
    this.cleaning.free();
  }
}
