// The real solver, on the figures' tiny problems.
import type { Answer, Options, Problem } from "../../api/types.js";
import { solvers } from "../../worker/modules.js";

/** ADMM's variables after one step. */
export type Step = Record<"x" | "u" | "z", number[]>;

/** Smaller moves, and smaller distances between x and u, are under a pixel in every figure. */
const UNSEEN = 0.002;
const MOST_STEPS = 150;

export function pixelRow(data: number[], lambda: number, d = 1): Problem {
  return { model: "binary-tv", graph: { kind: "path", length: data.length / d }, d, lambda, data };
}

export function solved(problem: Problem, options: Options = {}): Answer {
  return withRun(problem, options, (run) => {
    run.stepFor(Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY);
    return run.result([]);
  });
}

/** F at each of these points. */
export function costs(problem: Problem, points: number[][]): number[] {
  return withRun(problem, {}, (run) => points.map((point) => run.objective(Float64Array.from(point))));
}

/** The steps of the paper's algorithm, from step 0 until nothing is seen to move. */
export function admmSteps(problem: Problem, rho: number): Step[] {
  return withRun(problem, { method: "paper", rho }, (run) => {
    const variables = (): Step => {
      const { x, u, z } = run.iterates();
      return { x: [...x], u: [...u], z: [...z] };
    };
    const steps = [variables()];
    while (steps.length <= MOST_STEPS) {
      const { isOver } = run.stepFor(1, Number.POSITIVE_INFINITY);
      steps.push(variables());
      const { primalResidual, dualResidual } = run.measures();
      if (Math.max(primalResidual, dualResidual / rho) < UNSEEN) break;
      // The solver stops once it has its proof, which can be before x has reached u. Setting λ lets it go on.
      if (isOver) run.retune(problem.lambda, undefined);
    }
    return steps;
  });
}

/** All the colourings of a row of black and white pixels. */
export function corners(length: number): number[][] {
  return Array.from({ length: 2 ** length }, (_, bits) =>
    Array.from({ length }, (_, at) => ((bits >> at) & 1 ? 1 : -1)),
  );
}

/** Cuts a field into its nodes. */
export function nodesOf(field: ArrayLike<number>, size: number): number[][] {
  const values = Array.from(field);
  return Array.from({ length: values.length / size }, (_, at) => values.slice(size * at, size * (at + 1)));
}

function withRun<Value>(
  problem: Problem,
  options: Options,
  use: (run: InstanceType<typeof solvers.Run>) => Value,
): Value {
  const run = new solvers.Run(problem, options);
  try {
    return use(run);
  } finally {
    run.free();
  }
}
