// Choosing a model, and comparing it with another.
import { html, nothing, type TemplateResult } from "lit";
import { MODELS } from "../../generated/models.js";
import type { Trial } from "../../worker/types.js";
import type { FrameSettings } from "../public.js";
import { checkbox, segmented, select, slider } from "../shared/controls.js";
import type { Changes } from "../shared/settings-element.js";
import { brief, percent, relativeGap } from "../shared/words.js";
import { FRAME_MODELS, type Model } from "./settings.js";
import type { Shown } from "./views.js";

export interface ModelActions {
  /** Also finds each changed model its λ. */
  pick(changes: Partial<FrameSettings>): void;
  change(changes: Changes<FrameSettings>): void;
}

function choices(isPath: boolean): [Model, string][] {
  return FRAME_MODELS.filter((model) => isPath || !MODELS[model].needsAPath).map((model) => [
    model,
    MODELS[model].title,
  ]);
}

export function modelPicker(
  { model }: FrameSettings,
  isPath: boolean,
  { pick }: ModelActions,
): TemplateResult {
  return html`<div class="models">${segmented("Model", model, choices(isPath), (picked) => picked !== model && pick({ model: picked }))}</div>`;
}

export function comparisonForm(
  settings: FrameSettings,
  isPath: boolean,
  { pick, change }: ModelActions,
): TemplateResult {
  const { model, compare, compareModel, compareLambda } = settings;
  const others = choices(isPath).filter(([other]) => other !== model);
  const { title, lambdaRange } = MODELS[compareModel];
  return html`<div class="row">
      ${checkbox("Compare", compare, (compare) => pick({ compare }))}
      ${compare ? select("with", compareModel, others, (compareModel) => pick({ compareModel })) : nothing}
    </div>
    ${compare ? slider({ label: `λ of ${title}`, value: compareLambda, range: lambdaRange, onInput: (compareLambda) => change({ compareLambda }) }) : nothing}`;
}

export function comparisonTable({ snapshot, rival, settings, signal }: Shown): TemplateResult {
  const row = (
    model: Model,
    lambda: number,
    result: Pick<Trial, "error" | "degrees" | "change" | "status" | "objective" | "lowerBound">,
  ): TemplateResult => {
    const degrees = result.degrees ?? result.change;
    return html`<tr>
      <th scope="row">${MODELS[model].title}</th><td>${brief(lambda)}</td>
      ${result.error === null ? nothing : html`<td>${brief(result.error)}</td>`}
      <td>${typeof degrees === "number" ? `${brief(degrees)}°` : ""}</td>
      <td>${result.status === "certified" ? "optimal" : `within ${percent(relativeGap(result))}`}</td>
    </tr>`;
  };
  const headings = [
    "Model",
    "λ",
    ...(signal.truth ? ["Mean squared error", "Error"] : ["Typical change"]),
    "Proven",
  ];
  return html`<table class="comparison">
    <tr>${headings.map((heading) => html`<th scope="col">${heading}</th>`)}</tr>
    ${row(settings.model, snapshot.figures.lambda, snapshot.figures)}
    ${rival ? row(rival.model, rival.lambda, rival) : nothing}
  </table>`;
}
