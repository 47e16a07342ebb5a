// The calls about a run. Each names its route and its step, so the answer never depends on what was asked before.
import type { Answer, Change, Iterates } from "../api/types.js";
import { MapCleaner } from "./map-cleaning.js";
import { LogCleaning, Solving, type Stepper } from "./solving.js";
import type { Advance, FrameFields, MapPicture, Reach, Route } from "./types.js";
import type { Walker } from "./walker.js";

export function advance(walker: Walker, route: Route, reach: Reach): Advance {
  return walker.advance(route, reach);
}

export function iterates(walker: Walker, route: Route, step: number): Iterates {
  return as<Solving>(Solving, walker.at(route, step)).run.iterates();
}

export function result(walker: Walker, route: Route, step: number, overruled: Change[]): Answer {
  const stepper = walker.at(route, step);
  return stepper instanceof LogCleaning
    ? stepper.run.overruledResult(overruled)
    : as<Solving>(Solving, stepper).run.result();
}

/** What is to go into a file. */
export function solution(walker: Walker, route: Route, step: number, overruled: Change[]): Float64Array {
  const stepper = walker.at(route, step);
  if (stepper instanceof MapCleaner) return stepper.map.solution();
  return stepper instanceof LogCleaning
    ? stepper.run.toWrite(overruled)
    : result(walker, route, step, []).solution;
}

export function overruledFields(
  walker: Walker,
  route: Route,
  step: number,
  overruled: Change[],
): FrameFields {
  const { run } = as(LogCleaning, walker.at(route, step));
  return { ...run.overruledRelaxation(overruled), review: run.review(overruled) };
}

export function objective(walker: Walker, route: Route, step: number, point: Int8Array): number {
  return as<Solving>(Solving, walker.at(route, step)).run.objective(Float64Array.from(point));
}

/** The map as it was, and a key to its colours for each of the `phases`. */
export function mapBefore(
  walker: Walker,
  route: Route,
  colouring: string,
  phases: (number | undefined)[],
  keySide: number,
): { picture: MapPicture; keys: Uint8Array[] } {
  const { map } = as(MapCleaner, walker.at(route));
  return { picture: map.picture(false, colouring), keys: phases.map((phase) => map.key(phase, keySide)) };
}

export function mapAfter(
  walker: Walker,
  route: Route,
  step: number,
  colouring: string,
  most: number,
): MapPicture {
  return as(MapCleaner, walker.at(route, step)).map.picture(true, colouring, most);
}

export function mapFrame(walker: Walker, route: Route, step: number, node: number): Float64Array | undefined {
  return as(MapCleaner, walker.at(route, step)).map.frame(node);
}

function as<Kind extends Stepper>(kind: new (...args: never[]) => Kind, stepper: Stepper): Kind {
  if (stepper instanceof kind) return stepper;
  throw new Error("this needs a run of one solver, which deblurring and crystal maps are not");
}
