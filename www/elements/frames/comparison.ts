// Choosing a model, and comparing it with another.

import { html, nothing, type TemplateResult } from "lit";
import { MODELS } from "../../generated/models.js";
import { type FrameLab, pickModel } from "../../state/frames/rules.js";
import { FRAME_MODELS, type Model } from "../../state/frames/settings.js";
import type { State } from "../../state/types.js";
import { brief, percent, relativeGap } from "../../state/words.js";
import type { FrameFields, Snapshot } from "../../worker/types.js";
import { type Choices, checkbox, type Part, segmented, select, slider } from "../controls/controls.js";
import type { Context } from "../lab/settings-element.js";
import type { Drawn } from "./views.js";

function choices(isPath: boolean, without?: Model): Choices<Model> {
  const models = FRAME_MODELS.filter((model) => model !== without && (isPath || !MODELS[model].needsAPath));
  return Object.fromEntries(models.map((model) => [model, MODELS[model].title]));
}

export function modelPicker({ state, experiment }: Context<FrameLab>, isPath: boolean): TemplateResult {
  const { model } = state.settings;
  return html`<div class="models">${segmented("Model", choices(isPath), model, (picked) => picked !== model && pickModel(experiment, { model: picked }))}</div>`;
}

export function comparisonForm(
  { state, experiment, change, bound }: Context<FrameLab>,
  isPath: boolean,
): Part {
  const { model, compare, compareModel } = state.settings;
  const { title, lambdaRange } = MODELS[compareModel];
  return html`<div class="row">
      ${checkbox("Compare", compare, (compare) => (compare && state.source ? pickModel(experiment, { compare }) : change({ compare })))}
      ${compare ? select("with", choices(isPath, model), compareModel, (compareModel) => pickModel(experiment, { compareModel })) : nothing}
    </div>
    ${compare ? slider({ label: `λ of ${title}`, range: lambdaRange }, ...bound("compareLambda")) : nothing}`;
}

export function comparisonTable({ current, settings }: State<FrameLab>, drawn: Drawn): TemplateResult {
  const { signal, rival } = drawn;
  const row = (model: Model, lambda: number, result?: Snapshot<FrameFields>): TemplateResult => {
    const { figures, fields } = (current && result) ?? {};
    const degrees = figures?.degrees ?? fields?.review?.medianChange;
    const proof =
      figures && (figures.status === "certified" ? "optimal" : `within ${percent(relativeGap(figures))}`);
    return html`<tr>
      <th scope="row">${MODELS[model].title}</th><td>${brief(lambda)}</td>
      ${signal.truth ? html`<td>${figures ? brief(figures.error ?? 0) : "…"}</td>` : nothing}
      <td>${degrees === undefined ? "" : `${brief(degrees)}°`}</td><td>${proof ?? "…"}</td>
    </tr>`;
  };
  const errors = signal.truth ? ["Mean squared error", "Error"] : ["Typical change"];
  return html`<table class="comparison">
    <tr>${["Model", "λ", ...errors, "Proven"].map((heading) => html`<th scope="col">${heading}</th>`)}</tr>
    ${row(settings.model, settings.lambda, drawn)}${row(settings.compareModel, settings.compareLambda, rival)}
  </table>`;
}
