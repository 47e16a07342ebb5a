// Play, step, reset, the timeline, the verdict, and what the lab is busy with.
import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import { KINDS } from "../../state/kinds.js";
import { shows } from "../../state/lab-settings.js";
import { stepOf } from "../../state/run.js";
import type { Lab, State } from "../../state/types.js";
import { relativeGap } from "../../state/words.js";
import type { LabParts } from "../lab/layout.js";
import type { Context } from "../lab/settings-element.js";
import { button, icon, type Part, select } from "./controls.js";

export const ICONS = {
  Play: "M4 2l10 6-10 6z",
  Pause: "M3 2h4v12H3zM9 2h4v12H9z",
  Replay: "M8 2a6 6 0 1 1-5.9 7h2A4 4 0 1 0 8 4v2.5L4 3l4-3z",
  Step: "M2 2l8 6-8 6zM11 2h3v12h-3z",
  Reset: "M14 2L6 8l8 6zM2 2h3v12H2z",
};
const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 10];
/** After this much solving, a run shows a progress bar and can be cancelled. */
const LONG_RUN_MS = 1200;
const LARGE_RUN_VALUES = 45_000;

/** Unless it `isWhole`, it does without Reset and the speed. */
export function transport<L extends Lab>(
  { state, experiment, change }: Context<L>,
  isWhole: boolean,
): TemplateResult {
  const { phase, goal, last, settings } = state;
  const action = goal.kind !== "stay" && phase !== "failed" ? "Pause" : phase === "ended" ? "Replay" : "Play";
  const step = goal.kind === "stay" && !goal.lines ? goal.step : last ? stepOf(last.snapshot) : 0;
  // With their "×", the speeds keep their order as the keys of an object.
  const speeds = [...new Set([...SPEEDS, settings.speed])].sort((a, b) => a - b).map((each) => `${each}×`);
  const choices = Object.fromEntries(speeds.map((speed) => [speed, speed]));
  const round = (name: keyof typeof ICONS, onClick: () => void, isSpent = false): TemplateResult =>
    html`<button class="icon ${name === action ? "primary" : ""}" aria-label=${name} title=${name} aria-disabled=${isSpent} @click=${onClick}>${icon(ICONS[name])}</button>`;
  return html`<div class="transport">
    ${round(action, () => (action === "Pause" ? experiment.pause() : experiment.play()))}
    ${round("Step", () => experiment.step(), phase === "ended")}
    ${isWhole ? round("Reset", () => experiment.reset()) : nothing}
    <input type="range" aria-label="Timeline" aria-valuetext="Step ${step}" min="0" max=${Math.max(1, step, last?.run.length ?? 0)} .value=${live(String(step))}
      @input=${(event: Event) => experiment.seek((event.target as HTMLInputElement).valueAsNumber)}>
    <span class="hint step">step ${step}</span>
    ${isWhole ? select("Speed", choices, `${settings.speed}×`, (speed) => change({ speed: speed.replace("×", "") })) : nothing}
  </div>`;
}

/** A `headline` takes the place of the verdict on a run that has ended. */
export function verdictOf({ phase, current, last }: State<Lab>, headline?: string): string {
  if (!current) return phase === "failed" ? "Not solved." : last ? "Solving…" : "Starting…";
  const { run, snapshot } = current;
  const { figures } = snapshot;
  // A bound stays true once it is found, so this takes the best so far, as the plot beside it does.
  const past = run.curve.filter(
    ({ iterations, lambda }) => iterations <= figures.iterations && lambda === figures.lambda,
  );
  const lowerBound = past.reduce((best, each) => Math.max(best, each.lowerBound || 0), figures.lowerBound);
  return (phase === "ended" && headline) || KINDS[run.scene.job.kind].verdict({ ...figures, lowerBound });
}

export function verdictLine(state: State<Lab>, { headline, remark }: LabParts): TemplateResult {
  const { current, phase } = state;
  const figures = phase === "ended" ? current.snapshot.figures : undefined;
  const hasSucceeded = current && figures && KINDS[current.run.scene.job.kind].succeeded(figures);
  const tone = hasSucceeded ? "certified" : figures?.status;
  return html`<p class="verdict ${tone ?? ""}"><strong>${verdictOf(state, headline)}</strong> <span>${current ? remark : ""}</span></p>`;
}

export function progressBar<L extends Lab>({ state, experiment }: Context<L>): Part {
  const { phase, goal, current } = state;
  if (phase !== "running" || goal.kind === "stay") return nothing;
  const { scene, curve } = current.run;
  const { solveMs, share } = current.snapshot.figures;
  const { job } = scene;
  const isLarge = job.kind !== "picture" && job.kind !== "blur" && job.signal.data.length > LARGE_RUN_VALUES;
  if (solveMs < LONG_RUN_MS && !isLarge) return nothing;
  // The gap falls by about the same factor in each step, so its logarithm measures the way.
  const digits = Math.max(0, ...curve.map((figures) => -Math.log10(relativeGap(figures) + 1e-9)));
  return html`<div class="row progress solving">
    <progress aria-label="Progress of the solver" max="6" value=${share === undefined ? Math.min(6, digits) : 6 * share}></progress>
    ${button("Cancel", () => experiment.pause())}
  </div>`;
}

/** It says which source is on its way in, which is slow to solve, or which has been put aside. */
export function intakeBar<L extends Lab>({ state, experiment }: Context<L>): Part {
  const { intake, source, shelved, phase, findings } = state;
  const isReading = intake?.kind === "file" || intake?.kind === "src";
  const busy = (words: unknown, exit: string, leave: () => void): Part =>
    html`<div class="row progress reading ${isReading ? "" : "if-slow"}">
    <p class="hint" role="status">${words}</p>
    <progress aria-label="Progress" value=${experiment.engine.share ?? nothing}></progress>${button(exit, leave)}
  </div>`;
  if (isReading)
    return busy(html`Reading <bdi>${intake.name}</bdi>…`, "Stop reading", () => experiment.stopIntake());
  if (source && findings.model?.isRunning)
    return busy("Choosing λ…", "Keep this model", () => experiment.ask("model", []));
  if (source && phase === "loading" && shows(state, "upload"))
    return busy("Solving…", "Give this file up", () => experiment.close());
  if (!shelved) return nothing;
  return html`<div class="row"><button @click=${() => experiment.unshelve()}>Back to <bdi>${shelved}</bdi></button></div>`;
}
