// The controls for λ, ρ and the method, with the searches for the best λ and ρ, and the race.
import { html, nothing, type TemplateResult } from "lit";
import type { Model } from "../../api/types.js";
import { MODELS } from "../../generated/models.js";
import { KINDS } from "../../state/kinds.js";
import { shows } from "../../state/lab-settings.js";
import { RHO_RANGE, race, searchLambda, searchRho } from "../../state/searches.js";
import type { Changes } from "../../state/settings.js";
import type { Lab, State } from "../../state/types.js";
import { methodName } from "../../state/words.js";
import type { Context } from "../lab/settings-element.js";
import { racePlot, sweepPlot } from "../plots/searches.js";
import { button, type Part, select, slider } from "./controls.js";

const MAP_LAMBDA_RANGE = [1e-4, 0.05] as const;

function tunable({ settings, last }: State<Lab>): {
  model: Model;
  isMap: boolean;
  hasLambda: boolean;
  hasRho: boolean;
} {
  const { model = "binary-tv" } = settings as { model?: Model };
  const kind = last?.run.scene.job.kind ?? "frames";
  const { knobs } = KINDS[kind];
  return {
    model,
    isMap: kind === "map",
    hasLambda: knobs.includes("lambda"),
    hasRho: knobs.includes("rho") && MODELS[model].rho !== null,
  };
}

function papers(model: Model, parameter: "lambda" | "rho"): number | undefined {
  return (MODELS[model].algorithm && MODELS[model][parameter]) || undefined;
}

export function tuningSliders<L extends Lab>({ state, experiment, change }: Context<L>): Part[] {
  const { settings, findings } = state;
  const { model, isMap, hasLambda, hasRho } = tunable(state);
  const usesRho = experiment.rules.usesRho(settings);
  const lambdaSlider = slider({
    label: "Smoothing λ",
    hint: "sets the answer",
    value: settings.lambda,
    range: isMap ? MAP_LAMBDA_RANGE : MODELS[model].lambdaRange,
    marks: { paper: papers(model, "lambda"), best: findings.lambda?.best },
    onInput: (lambda) => change({ lambda }),
  });
  const rhoSlider = slider({
    label: "Penalty ρ",
    hint: usesRho ? "sets the speed" : "runs the paper's method",
    value: settings.rho,
    range: RHO_RANGE,
    marks: { paper: papers(model, "rho"), best: findings.rho?.best },
    onInput: (rho) => change({ rho, ...(!usesRho && { method: "paper" }) } as Changes<L["settings"]>),
  });
  return [
    hasLambda && shows(state, "lambda") ? lambdaSlider : nothing,
    hasRho && shows(state, "rho") ? rhoSlider : nothing,
  ];
}

export function tuningControls<L extends Lab>({ state, experiment, change }: Context<L>): Part[] {
  const { settings, findings } = state;
  const { model, hasLambda, hasRho } = tunable(state);
  const searchButton = (
    name: "lambda" | "rho",
    label: string,
    search: typeof searchRho<L>,
  ): TemplateResult =>
    findings[name]?.isRunning
      ? button("Stop the search", () => experiment.ask(name, []))
      : button(label, () => search(experiment), findings.lambda?.isRunning || findings.rho?.isRunning);
  const best = html`<div class="row">
      ${searchButton("lambda", "Best λ", searchLambda)}
      ${hasRho && shows(state, "rho") ? searchButton("rho", "Best ρ", searchRho) : nothing}
      ${hasRho && shows(state, "method") ? button("Race", () => race(experiment)) : nothing}
    </div>
    ${sweepPlot("λ", findings.lambda, settings.lambda)}${sweepPlot("ρ", findings.rho, settings.rho, papers(model, "rho"))}
    ${racePlot(model, findings.race)}`;
  const methods: [string, string][] = [
    ["fast", "Fast"],
    ["paper", `Paper, ${methodName(model, "paper")}`],
  ];
  const picker = select("Method", settings.method, methods, (method) => change({ method }));
  return [
    hasLambda && shows(state, "best") ? best : nothing,
    hasRho && shows(state, "method") ? picker : nothing,
  ];
}
