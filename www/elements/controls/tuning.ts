// The controls for λ, ρ and the method, with the searches for the best λ and ρ, and the race.
import { html, nothing } from "lit";
import type { Method, Model } from "../../api/types.js";
import { MODELS } from "../../generated/models.js";
import { KINDS } from "../../state/kinds.js";
import { RHO_RANGE, race, searchLambda, searchRho } from "../../state/searches.js";
import type { Changes } from "../../state/settings.js";
import type { Lab, State } from "../../state/types.js";
import { methodName } from "../../state/words.js";
import type { Context } from "../lab/settings-element.js";
import { racePlot, sweepPlot } from "../plots/searches.js";
import { button, type Part, select, slider } from "./controls.js";

const MAP_LAMBDA_RANGE = [1e-4, 0.05] as const;

/** Which of λ and ρ the job on show has, and what the paper sets them to. */
function knobsOf({ settings, last }: State<Lab>) {
  const { model = "binary-tv" } = settings as { model?: Model };
  const { algorithm, lambda, rho, lambdaRange } = MODELS[model];
  const kind = last?.run.scene.job.kind ?? "frames";
  const { knobs } = KINDS[kind];
  const range = kind === "map" ? MAP_LAMBDA_RANGE : lambdaRange;
  const papers = algorithm ? { lambda, rho } : undefined;
  return {
    model,
    range,
    papers,
    hasLambda: knobs.includes("lambda"),
    hasRho: knobs.includes("rho") && rho !== null,
  };
}

export function tuningSliders<L extends Lab>({
  state,
  experiment,
  change,
  bound,
  control,
}: Context<L>): unknown[] {
  const { settings, findings } = state;
  const { range, papers, hasLambda, hasRho } = knobsOf(state);
  const usesRho = experiment.rules.usesRho(settings);
  const marks = (name: "lambda" | "rho") => ({ paper: papers?.[name], best: findings[name]?.best });
  const lambda = { label: "Smoothing λ", hint: "sets the answer", range, marks: marks("lambda") };
  const hint = usesRho ? "sets the speed" : "runs the paper's method";
  const rho = { label: "Penalty ρ", hint, range: RHO_RANGE, marks: marks("rho") };
  const setRho = (rho: unknown): void =>
    change({ rho, ...(!usesRho && { method: "paper" }) } as Changes<L["settings"]>);
  return [
    hasLambda ? control("lambda", slider(lambda, ...bound("lambda"))) : nothing,
    hasRho ? control("rho", slider(rho, settings.rho, setRho)) : nothing,
  ];
}

export function tuningControls<L extends Lab>({ state, experiment, bound, control }: Context<L>): unknown[] {
  const { settings, findings } = state;
  const { model, papers, hasLambda, hasRho } = knobsOf(state);
  const searchButton = (name: "lambda" | "rho", label: string, search: typeof searchRho<L>): Part =>
    findings[name]?.isRunning
      ? button("Stop the search", () => experiment.ask(name, []))
      : button(label, () => search(experiment), findings.lambda?.isRunning || findings.rho?.isRunning);
  const best = html`<div class="row">
      ${searchButton("lambda", "Best λ", searchLambda)}
      ${
        hasRho
          ? [
              control("rho", searchButton("rho", "Best ρ", searchRho)),
              control(
                "method",
                button("Race", () => race(experiment)),
              ),
            ]
          : nothing
      }
    </div>
    ${sweepPlot("λ", findings.lambda, settings.lambda)}${sweepPlot("ρ", findings.rho, settings.rho, papers?.rho)}
    ${racePlot(model, findings.race)}`;
  const methods = { fast: "Fast", paper: `Paper, ${methodName(model, "paper")}` };
  const picker = select<Method>("Method", methods, ...bound("method"));
  return [hasLambda ? control("best", best) : nothing, hasRho ? control("method", picker) : nothing];
}
