// Steps the cleaning of a crystal map. Its pictures are large, so the page asks for them apart.
import type { MapCleaning, Stride } from "../generated/bindings.js";
import { cleaning } from "./modules.js";
import type { Stepper } from "./solving.js";
import type { Fields, JobOf, Tuning } from "./types.js";

export class MapCleaner implements Stepper {
  readonly map: MapCleaning;
  readonly #truth: Float64Array | undefined;
  #steps = 0;

  constructor({ signal, boundaryAngle, largestHole, truth }: JobOf<"map">, { lambda }: Tuning) {
    this.map = new cleaning.MapCleaning(signal, { boundaryAngle, largestHole, lambda });
    this.#truth = truth;
  }

  /** One step is a million pixel updates, which is as long as the page should wait. */
  step(): Stride {
    this.#steps++;
    return { taken: 1, isOver: this.map.step() };
  }

  retune({ lambda }: Partial<Tuning>): void {
    if (lambda !== undefined) this.map.setLambda(lambda);
  }

  figures(isOver: boolean): ReturnType<Stepper["figures"]> {
    const progress = {
      ...this.map.progress(),
      iterations: this.#steps,
      primalResidual: 0,
      dualResidual: 0,
      rho: 0,
    };
    if (!isOver) return { ...progress, status: "iteration-limit" };
    return {
      ...progress,
      summary: this.map.summary(),
      errors: this.#truth && [...this.map.errors(this.#truth)],
    };
  }

  fields(): Fields {
    return { relaxed: new Float32Array(), loose: new Uint32Array() };
  }

  free(): void {
    this.map.free();
  }
}
