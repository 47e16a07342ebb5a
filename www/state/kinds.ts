// What sets each kind of job apart. `worker/walker.ts` picks the stepper of each.
import type { Figures, Job, ModuleKind } from "../worker/types.js";
import { counted, percent, verdict } from "./words.js";

export interface Kind {
  module: ModuleKind;
  /** A map is many runs, one for each grain, so it has no timeline or curves. */
  isOneRun: boolean;
  /** Which of λ and ρ the user can set. */
  knobs: readonly ("lambda" | "rho")[];
  /** Whether new data should be put on show before the first step, since that takes long. */
  isSlowToStart(job: Job): boolean;
  verdict(figures: Figures): string;
  /** Whether a run that has ended did what it was for. */
  succeeded(figures: Figures): boolean;
}

const SOLVER: Kind = {
  module: "solvers",
  isOneRun: true,
  knobs: ["lambda", "rho"],
  isSlowToStart: () => false,
  verdict: (figures) => verdict(figures, "frame"),
  succeeded: ({ status }) => status === "certified",
};

const OF_PIXELS: Kind = {
  ...SOLVER,
  isSlowToStart: ({ method }) => method === "paper",
  verdict: (figures) => verdict(figures, "pixel"),
};

const MAP_PROOFS = {
  certified: "Proven optimal",
  converged: "Solved, but not tight,",
  "iteration-limit": "Not solved",
};

export const KINDS: Record<Job["kind"], Kind> = {
  frames: SOLVER,
  log: { ...SOLVER, module: "whole" },
  directions: OF_PIXELS,
  picture: OF_PIXELS,
  blur: {
    module: "scanner",
    isOneRun: true,
    knobs: [],
    isSlowToStart: () => true,
    verdict(figures) {
      const steps = counted(figures.iterations, "step");
      if (!figures.done) return verdict(figures, "pixel");
      return this.succeeded(figures)
        ? `Read after ${steps}: error correction vouches for it.`
        : `Not read whole after ${steps}.`;
    },
    succeeded: ({ status }) => status === "converged",
  },
  map: {
    ...SOLVER,
    module: "whole",
    isOneRun: false,
    knobs: ["lambda"],
    isSlowToStart: () => true,
    verdict: ({ done, status, share = 0 }) =>
      done ? `${MAP_PROOFS[status]} for these grains.` : `${percent(share)} of the map is done.`,
  },
};
