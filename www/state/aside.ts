// Runs that are not on show: a rival's, a search's trials, a race, and the rows of a CSV file.
import type { Advance, Job, Reach, Route } from "../worker/types.js";
import type { Work } from "./engine.js";

/** A rough optimum will do for choosing λ and for comparing models. */
export const ROUGH_STEPS = 3000;
/** The run on show gets its turn this often. */
const SLICE_MS = 60;

/** Gives each slice of a run, up to its end or the step `most`. Only the last has an iterate. */
export async function* slices(
  work: Work,
  slot: string,
  job: Job,
  route: Route,
  most: number,
  curve?: Partial<Reach>,
): AsyncGenerator<Advance> {
  const reach = { least: most, most, ms: SLICE_MS, curveAfter: Number.POSITIVE_INFINITY, ...curve };
  for (let advance: Advance | undefined; !advance?.snapshot; yield advance)
    advance = await work.advance(slot, job, route, reach);
}

export async function solved(...args: Parameters<typeof slices>): Promise<NonNullable<Advance["snapshot"]>> {
  for await (const { snapshot } of slices(...args)) if (snapshot) return snapshot;
  throw new Error("the run gave no iterate");
}
