// Steps the deblurring of a code, and draws its modules at the picture's size.
import type { Deblurring, Stride } from "../generated/scanner.js";
import { scanner } from "./modules.js";
import { MARGIN } from "./shared.js";
import type { Stepper } from "./solving.js";
import type { JobOf, PictureFields } from "./types.js";

export class Deblurrer implements Stepper {
  readonly #run: Deblurring;
  readonly #job: JobOf<"blur">;

  constructor(job: JobOf<"blur">) {
    const { corners, modules } = job.outline;
    this.#job = job;
    this.#run = new scanner.Deblurring(job.picture, Float64Array.from(corners.flat()), modules);
  }

  step(count: number, ms: number): Stride {
    return this.#run.stepFor(count, ms);
  }

  /** There is no λ or ρ. */
  retune(): void {}

  fields(): PictureFields {
    const u = this.#drawn(this.#run.modules());
    const rounding = new Int8Array(u.length).map((_, at) => ((u[at] as number) > 0 ? 1 : -1));
    return { x: u, u, z: new Float32Array(u.length), rounding, kernel: this.#run.kernel() };
  }

  figures(): ReturnType<Stepper["figures"]> {
    const u = this.#drawn(this.#run.modules());
    const { truth } = this.#job;
    let wrong = 0;
    let squares = 0;
    let distance = 0;
    let worst = 0;
    for (let at = 0; at < u.length; at += 3) {
      let errors = 0;
      let way = 0;
      for (let entry = at; entry < at + 3; entry++) {
        const value = u[entry] as number;
        way += (1 - Math.abs(value)) ** 2;
        if (truth && truth[entry] !== (value > 0 ? 1 : -1)) errors++;
      }
      wrong = wrong + Math.sign(errors);
      squares = squares + 4 * errors;
      distance = distance + Math.sqrt(way);
      worst = Math.max(worst, Math.sqrt(way));
    }
    const { relaxedGap, ...progress } = this.#run.progress();
    return {
      ...progress,
      primalResidual: 0,
      dualResidual: relaxedGap,
      rho: 0,
      distance: { mean: (3 * distance) / u.length, worst },
      error: truth ? squares / u.length : null,
      wrongShare: truth ? (3 * wrong) / u.length : null,
      looseCount: 0,
    };
  }

  free(): void {
    this.#run.free();
  }

  #drawn(values: Float32Array): Float32Array {
    const { width } = this.#job.picture;
    const { modules } = this.#job.outline;
    const size = width / (modules + 2 * MARGIN);
    const field = new Float32Array(3 * width * width).fill(1);
    for (let y = 0; y < modules * size; y++) {
      const [from, to] = [3 * modules * Math.floor(y / size), 3 * (y * width + MARGIN * size * (width + 1))];
      for (let at = 0; at < 3 * modules * size; at++)
        field[to + at] = values[from + 3 * Math.floor(at / 3 / size) + (at % 3)] as number;
    }
    return field;
  }
}
