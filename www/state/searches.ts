// Best λ, Best ρ and the race. The first two try a range of values, as the paper does, and keep the curve.
import type { Method } from "../api/types.js";
import { MODELS } from "../generated/models.js";
import type { Figures, Job } from "../worker/types.js";
import { ROUGH_STEPS, slices, solved } from "./aside.js";
import type { Work } from "./engine.js";
import type { Experiment } from "./experiment.js";
import { sceneKeys } from "./intent.js";
import type { Changes } from "./settings.js";
import { type Sweep, sweep } from "./sweep.js";
import type { Lab } from "./types.js";
import { methodName } from "./words.js";

export interface Searches {
  lambda: Sweep;
  rho: Sweep;
  race: Partial<Record<Method, Figures[]>>;
  /** A model whose λ is being found, before the lab changes to it. */
  model: { isRunning: boolean };
}

export const RHO_RANGE = [0.01, 100] as const;
export const LONGEST_RACE_MS = 5000;
/**
 * How ρ is searched for, by the kind of data.
 * - The `grid` starts near the best ρ of most presets. A picture takes so few steps that a finer ρ would save none.
 * - A trial is cut off after `patience` times the best count of steps. A picture's steps get dearer as its run goes on,
 *   so both limits come to about two and a half times the best run's time.
 * - Before there is a best count, it is cut off after `mostWork` steps times values, which take some seconds.
 */
const RHO_SEARCHES = {
  picture: { grid: { first: 0.1, steps: 8, refinements: 1 }, patience: 1.75, mostWork: 2.5e7 },
  frames: { grid: { first: 1, steps: 10, refinements: 2 }, patience: 2.5, mostWork: 6e6 },
};
const LAMBDA_GRID = { steps: 10, refinements: 2, measure: "Error against the truth", atOnce: 1 };
const LEAST_STEPS = 50;

/** The settings that make the problem, apart from λ. */
export function problemKeys<L extends Lab>({ rules }: Experiment<L>): (keyof L["settings"])[] {
  return sceneKeys(rules).filter((key) => key !== "method");
}

export function searchLambda<L extends Lab>(experiment: Experiment<L>): void {
  search(experiment, "lambda", async (work, scene, tell) => {
    const job: Job = { ...scene.job, method: "fast" };
    if (!job.truth || job.kind === "map") return experiment.rules.searchBlindly(work, scene);
    return sweep({ ...LAMBDA_GRID, range: MODELS[job.model].lambdaRange }, tell, async (lambda) => {
      const { figures } = await solved(work, "lambda", job, [{ lambda, from: 0 }], ROUGH_STEPS);
      return { error: figures.error ?? 0 };
    });
  });
}

export function searchRho<L extends Lab>(experiment: Experiment<L>): void {
  search(experiment, "rho", (work, scene, tell) => {
    const job: Job = { ...scene.job, method: "paper" };
    const { lambda } = experiment.state.settings;
    const { grid, patience, mostWork } = RHO_SEARCHES[job.kind === "picture" ? "picture" : "frames"];
    const values = "signal" in job ? job.signal.data.length : 0;
    const workers = [work, experiment.engine.helper(work.signal)];
    const measure = `Steps of ${methodName(job.model, "paper")}`;
    return sweep({ ...grid, range: RHO_RANGE, measure, atOnce: 2 }, tell, async (rho, least, side) => {
      const most = Math.floor(Math.min(Math.max(LEAST_STEPS, mostWork / values), patience * least));
      const { figures } = await solved(workers[side] ?? work, "rho", job, [{ lambda, rho, from: 0 }], most);
      return { error: figures.iterations, isCutOff: !figures.done };
    });
  });
}

/** Runs the fast method and then the paper's on the same problem. */
export function race<L extends Lab>(experiment: Experiment<L>): void {
  experiment.ask("race", [...problemKeys(experiment), "lambda", "rho"], async (work, tell) => {
    const { job } = await sceneOf(experiment, work);
    const { lambda, rho } = experiment.state.settings;
    let laps: Searches["race"] = {};
    for (const method of ["fast", "paper"] as const) {
      const route = [{ lambda, rho: method === "paper" ? rho : undefined, from: 0 }] as const;
      const run = slices(work, "race", { ...job, method }, route, Number.POSITIVE_INFINITY, {
        curveAfter: 0,
      });
      for await (const { passed, snapshot } of run) {
        const lap = [...(laps[method] ?? []), ...passed, ...(snapshot ? [snapshot.figures] : [])];
        laps = { ...laps, [method]: lap };
        tell(laps);
        if ((lap.at(-1)?.solveMs ?? 0) > LONGEST_RACE_MS) break;
      }
    }
    return laps;
  });
}

function search<L extends Lab>(
  experiment: Experiment<L>,
  name: "lambda" | "rho",
  find: (work: Work, scene: L["scene"], tell: (sweep: Sweep) => void) => Promise<Omit<Sweep, "isRunning">>,
): void {
  // The best ρ is that of one λ, and of the paper's method.
  const [keys, method] = name === "rho" ? [["lambda"] as const, { method: "paper" }] : [[], {}];
  experiment.ask(name, [...problemKeys(experiment), ...keys], async (work, tell) => {
    tell({ isRunning: true, curve: [] });
    const found = { ...(await find(work, await sceneOf(experiment, work), tell)), isRunning: false };
    work.signal.throwIfAborted();
    tell(found);
    if (found.best !== undefined)
      experiment.change({ [name]: found.best, ...method } as Changes<L["settings"]>);
    return found;
  });
}

async function sceneOf<L extends Lab>(experiment: Experiment<L>, { signal }: Work): Promise<L["scene"]> {
  await experiment.until(({ phase }) => phase !== "loading");
  signal.throwIfAborted();
  const { current } = experiment.state;
  if (!current) throw new Error("there is no problem to search on");
  return current.run.scene;
}
