// Shows how a file was read, asks when that is unclear, and lets the user change it.

import { html, nothing, type TemplateResult } from "lit";
import type { Layout } from "../../../api/types.js";
import type { FrameLab } from "../../../state/frames/rules.js";
import { type OwnFile, readerOf } from "../../../state/frames/sources.js";
import type { Question } from "../../../state/types.js";
import { counted } from "../../../state/words.js";
import { button, folded } from "../../controls/controls.js";
import type { Context } from "../../lab/settings-element.js";
import { layoutForm } from "./layout-form.js";

type Choices = Question["choices"];
type ReadAs = (file: File, layout: () => Layout | undefined, force?: boolean) => void;

/** The likeliest come first, and the rest are folded away. */
const SHOWN_CHOICES = 4;

export function fileForms({ state, experiment }: Context<FrameLab>): unknown[] {
  const { intake, source } = state;
  const readAs: ReadAs = (file, layout, force = false) =>
    experiment.open(file, readerOf(file, { state, layout, force }));
  return [
    intake?.kind === "question" ? questionForm(intake, readAs, () => experiment.stopIntake()) : nothing,
    source?.kind === "file" ? fileSummary(source, readAs) : nothing,
  ];
}

function questionForm(question: Question, readAs: ReadAs, leave: () => void): TemplateResult {
  const { file, text, doubted } = question;
  // The library keeps its order for the sake of scripts, and there the likeliest answer about bodies comes last.
  const isApart = ({ layout }: Choices[number]): number => Number(Boolean(layout.by?.length));
  const choices = [...question.choices].sort((a, b) => isApart(b) - isApart(a));
  const shown = choices.length > SHOWN_CHOICES + 1 ? SHOWN_CHOICES : choices.length;
  const rest = choices.slice(shown);
  const start = doubted?.layout ?? choices[0]?.layout ?? { content: "quaternion", columns: [] };
  const insist = (): void => readAs(file, () => doubted?.layout ?? undefined, true);
  return html`<div class="question stack" role="group" aria-label="How to read the file">
    <p role="alert"><strong><bdi>${file.name}</bdi>:</strong> ${text}</p>
    ${choiceList(file, choices.slice(0, shown), readAs)}
    ${rest.length ? folded(counted(rest.length, "other reading"), choiceList(file, rest, readAs)) : nothing}
    ${folded(
      "Name the columns myself",
      layoutForm(start, doubted?.columnNames ?? [], (layout) => readAs(file, layout)),
    )}
    <div class="row">${button("Leave this file", leave)}${doubted ? button("Clean it all the same", insist) : nothing}</div>
  </div>`;
}

function fileSummary({ file, signal: frames, choices }: OwnFile, readAs: ReadAs): TemplateResult {
  const others = (layout: Layout): unknown[] => [
    choices.length ? choiceList(file, choices, readAs) : nothing,
    layoutForm(layout, frames.columnNames, (layout) => readAs(file, layout)),
  ];
  return html`<div class="file stack">
    <p role="status"><strong><bdi>${file.name}</bdi>:</strong> ${frames.description}</p>
    ${frames.layout ? folded("Read it differently", others(frames.layout)) : nothing}
  </div>`;
}

function choiceList(file: File, choices: Choices, readAs: ReadAs): TemplateResult {
  const choice = ({ label, layout }: Choices[number]): TemplateResult => {
    // A label has its gist before a semicolon, and then the details.
    const [gist = "", ...details] = label.split("; ");
    return html`<button @click=${() => readAs(file, () => layout)}>
      ${gist.charAt(0).toUpperCase()}${gist.slice(1)} <span class="hint">${details.join("; ")}</span>
    </button>`;
  };
  return html`<div class="choices">${choices.map(choice)}</div>`;
}
