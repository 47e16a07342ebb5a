// The plot of the proof: the answer's cost falls, the bound below all answers rises, and they meet.
import { html, type TemplateResult } from "lit";
import type { Lab, Shown } from "../../state/types.js";
import type { Figures } from "../../worker/types.js";

type Step = Pick<Figures, "iterations" | "objective" | "lowerBound">;

const LABEL = "The cost of this answer, and the bound that no answer can beat, step by step";
/** Even a short run leaves room to its right at first, so that the curves are seen to grow. */
const LEAST_STEPS = 8;
/** The plot spans at least this share of the cost, so that a gap of mere rounding looks closed. */
const LEAST_GAP = 0.001;

export function proofPlot(shown: Shown<Lab> | undefined): TemplateResult {
  const now = shown?.snapshot.figures;
  // The costs before a change of λ are those of another problem. At step 0 there is no answer yet.
  const curve = (shown?.run.curve ?? []).filter(
    ({ iterations, lambda }) => iterations > 0 && lambda === now?.lambda,
  );
  // A bound stays true once it is found, and no cost is below zero.
  let lowerBound = 0;
  const steps = curve.map(({ iterations, objective, lowerBound: found }): Step => {
    lowerBound = Math.max(lowerBound, found || 0);
    return { iterations, objective, lowerBound };
  });
  const [first, last] = [curve[0], curve.at(-1)];
  const meeting = last ? (last.objective + lowerBound) / 2 : 0;
  // Most of the way is gone in the first steps. Square roots on both axes leave room for the rest.
  const height = (cost: number): number => Math.sign(cost - meeting) * Math.sqrt(Math.abs(cost - meeting));
  const top = Math.max(
    1e-9,
    height(meeting * (1 + LEAST_GAP)),
    ...steps.map(({ objective }) => height(objective)),
  );
  const bottom = Math.min(-1e-9, height(meeting * (1 - LEAST_GAP)), height(steps[0]?.lowerBound ?? 0));
  const from = first?.iterations ?? 0;
  const span = Math.max(last?.done ? 1 : LEAST_STEPS, (last?.iterations ?? 0) - from);
  const points = (steps: Step[], key: "objective" | "lowerBound"): string[] =>
    steps.map(
      (each) =>
        `${100 * Math.sqrt((each.iterations - from) / span)},${5 + (90 * (top - height(each[key]))) / (top - bottom)}`,
    );
  const past = steps.filter(({ iterations }) => iterations <= (now?.iterations ?? 0));
  // A run of one step is drawn as a line, and otherwise a lone step as a dot.
  const drawn =
    past.length === 1
      ? [...past, ...past.map((one) => ({ ...one, iterations: from + Number(now?.done) }))]
      : past;
  const [costs, bounds] = [points(drawn, "objective"), points(drawn, "lowerBound")];
  const value = (cost: number | undefined): string =>
    past.length > 0 && cost !== undefined ? String(Number(cost.toPrecision(6))) : "";
  return html`<figure class="proof">
    <p class="hue-0">this answer's cost <b>${value(now?.objective)}</b></p>
    <svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label=${LABEL}>
      <polygon points=${[costs, bounds.toReversed()].flat().join(" ")} />
      <polyline class="hue-2" points=${bounds.join(" ")} /><polyline class="hue-0" points=${costs.join(" ")} />
    </svg>
    <p class="hue-2"><span class="hint">steps →</span> no answer costs less: <b>${value(past.at(-1)?.lowerBound)}</b></p>
  </figure>`;
}
