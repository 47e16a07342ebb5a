// Records the frames of an animation of a run.
import type { LitElement } from "lit";
import type { Experiment } from "../../state/experiment.js";
import { lastLeg, stepOf } from "../../state/run.js";
import type { Lab, Shown } from "../../state/types.js";
import { drawViews } from "../plots/views.js";
import { paintFigure } from "./paint-figure.js";

/** In pixels. An animation is then small enough to mail. */
const WIDTH = 720;
const MOST_FRAMES = 36;
/** The first and the last frame stand longer, so that a loop reads as a story. */
const FRAME_MS = { first: 700, between: 140, last: 2000 };

/** It shows the whole run, step after step, and then goes back to where the lab was. */
export async function record<L extends Lab>(
  host: LitElement,
  experiment: Experiment<L>,
  current: Shown<L>,
): Promise<{ picture: ImageData; ms: number }[]> {
  const { goal } = experiment.state;
  const isSameRun = (): boolean => experiment.state.current?.run.route === current.run.route;
  experiment.finish();
  await experiment.arrived();
  // Going back before a change of λ would start another run.
  const steps = (experiment.state.current?.run.curve ?? [])
    .map(({ iterations }) => iterations)
    .filter((step) => step >= lastLeg(current.run).from);
  const count = Math.min(MOST_FRAMES, steps.length);
  const frames = [];
  for (let frame = 0; frame < count; frame++) {
    if (!isSameRun()) throw new Error("the run changed while it was recorded. Try again");
    experiment.seek(steps[Math.round((frame * (steps.length - 1)) / Math.max(1, count - 1))] ?? 0);
    await experiment.arrived();
    await host.updateComplete;
    const stage = host.renderRoot.querySelector<HTMLElement>(".stage :is(.pictures, .scene, .log)");
    if (!stage) throw new Error("the lab shows no picture to record");
    await drawViews(stage);
    const ms = frame === count - 1 ? FRAME_MS.last : frame === 0 ? FRAME_MS.first : FRAME_MS.between;
    frames.push({ picture: paintFigure(stage, WIDTH), ms });
    // Lets the page show the frame, and answer the user.
    await new Promise((resolve) => setTimeout(resolve));
  }
  experiment.seek(stepOf(current.snapshot));
  await experiment.arrived();
  if (goal.kind !== "stay") experiment.play();
  return frames;
}
