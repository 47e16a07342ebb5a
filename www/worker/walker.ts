// A solver that can be sent to any step of any route. The same steps give the same numbers, so to go back it starts again.
import type { Run } from "../generated/bindings.js";
import { scanner, solvers, whole } from "./modules.js";
import { MARGIN, nextRung } from "./shared.js";
import type { Advance, Figures, Job, Query, Reach, Route, Tuning } from "./types.js";

type Stepper = Pick<Run, "stepFor" | "retune" | "measures" | "fields" | "free">;

function stepperFor(job: Job, { lambda, rho }: Tuning): Stepper {
  if (job.kind === "blur") return new scanner.Deblurring(job, MARGIN);
  if (job.kind === "map") return new whole.MapCleaning(job.signal, { ...job, lambda });
  if (job.kind === "log") return whole.Run.cleaning(job.signal, { ...job.plan, lambda }, { ...job, rho });
  const { tolerance } = job.signal;
  return new solvers.Run({ ...job.signal, model: job.model, lambda }, { ...job, rho, tolerance });
}

interface Walk {
  stepper: Stepper;
  /** The legs of the route that have come into force. */
  legs: Route[number][];
  step: number;
  isOver: boolean;
  solveMs: number;
  figures?: Figures;
}

export class Walker {
  #walk: Walk | undefined;
  #copyingMs = 0;

  constructor(private readonly job: Job) {}

  advance(route: Route, { least, most, ms, curveAfter, isEveryStep }: Reach): Advance {
    const walk = this.#notBeyond(route, most);
    // On a large problem, most of the time should go to solving and not to copying.
    const deadline = performance.now() + Math.max(ms, 2 * this.#copyingMs);
    const passed: Figures[] = [];
    while (!walk.isOver && walk.step < most) {
      const past = Math.max(walk.step, Math.min(curveAfter, Number.MAX_SAFE_INTEGER));
      const rung = isEveryStep ? past + 1 : nextRung(this.job, past, walk.legs.at(-1)?.from ?? 0);
      stride(walk, route, Math.min(most, rung), deadline - performance.now());
      if (walk.step === rung) passed.push(figuresOf(walk));
      if (performance.now() > deadline) break;
    }
    if (!walk.isOver && walk.step < least) return { passed };
    const begun = performance.now();
    const snapshot = { figures: figuresOf(walk), fields: walk.stepper.fields([]) };
    this.#copyingMs = performance.now() - begun;
    return { passed, snapshot };
  }

  /** Asks the stepper at a step, however long it takes to get there. Without a step, wherever it is on the route. */
  ask({ route, step, name, args }: Query): unknown {
    const walk = this.#notBeyond(route, step ?? Number.POSITIVE_INFINITY);
    if (!(name in walk.stepper))
      throw new Error("this needs a run of one solver, which deblurring and crystal maps are not");
    while (step && walk.step < step && !walk.isOver) stride(walk, route, step, Number.POSITIVE_INFINITY);
    return Reflect.get(walk.stepper, name).apply(walk.stepper, args);
  }

  free(): void {
    this.#walk?.stepper.free();
    this.#walk = undefined;
  }

  /** Keeps the present walk if it lies on the route, and has not passed the step. */
  #notBeyond(route: Route, step: number): Walk {
    const legs = this.#walk?.legs ?? [];
    const isOnRoute = JSON.stringify(legs) === JSON.stringify(route.slice(0, legs.length));
    if (!isOnRoute || (this.#walk?.step ?? 0) > Math.min(step, route[legs.length]?.from ?? step)) this.free();
    const [first] = route;
    this.#walk ??= {
      stepper: stepperFor(this.job, first),
      legs: [first],
      step: 0,
      isOver: false,
      solveMs: 0,
    };
    retune(this.#walk, route);
    return this.#walk;
  }
}

function stride(walk: Walk, route: Route, to: number, ms: number): void {
  const begun = performance.now();
  const end = Math.min(to, route[walk.legs.length]?.from ?? to);
  const { taken, isOver } = walk.stepper.stepFor(end - walk.step, ms);
  const solveMs = walk.solveMs + performance.now() - begun;
  Object.assign(walk, { step: walk.step + taken, isOver, solveMs, figures: undefined });
  retune(walk, route);
}

/** Brings the legs that begin at this step into force. */
function retune(walk: Walk, route: Route): void {
  for (const leg of route.slice(walk.legs.length).filter(({ from }) => from === walk.step)) {
    const changed = (key: keyof Tuning): number | undefined =>
      leg[key] === walk.legs.at(-1)?.[key] ? undefined : leg[key];
    walk.stepper.retune(changed("lambda"), changed("rho"));
    Object.assign(walk, { legs: [...walk.legs, leg], isOver: false, figures: undefined });
  }
}

function figuresOf(walk: Walk): Figures {
  const { stepper, legs, step, isOver, solveMs } = walk;
  const { lambda = 0, from = 0 } = legs.at(-1) ?? {};
  walk.figures ??= { ...stepper.measures(), done: isOver, lambda, sinceChange: step - from, solveMs };
  return walk.figures;
}
