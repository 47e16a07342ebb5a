// Shows how a file was read, asks when that is unclear, and lets the user change it.
import { html, nothing, type TemplateResult } from "lit";
import type { FileError, Frames, Layout } from "../../api/types.js";
import { button, folded } from "../shared/controls.js";
import { counted } from "../shared/words.js";
import { layoutForm, submitted } from "./layout-form.js";

export type Choices = NonNullable<FileError["choices"]>;

export interface OwnFile {
  file: File;
  bytes: ArrayBuffer;
  frames: Frames;
  /** What the user chose from, so that the choice can be changed. */
  choices: Choices;
  /** A page's `src` that is solved like a preset, and not cleaned. */
  isAsItStands: boolean;
}

/** A file that could not be read until the user says how. */
export interface Question {
  file: File;
  text: string;
  choices: Choices;
}

export interface FileActions {
  readAs(file: File, layout: () => Layout): void;
  close(): void;
}

/** The likeliest come first, and the rest are folded away. */
const SHOWN_CHOICES = 4;

export function questionForm({ file, text, choices }: Question, actions: FileActions): TemplateResult {
  const shown = choices.length > SHOWN_CHOICES + 1 ? SHOWN_CHOICES : choices.length;
  const rest = choices.slice(shown);
  const start = choices[0]?.layout ?? { content: "quaternion", columns: [] };
  return html`<div class="question stack" role="group" aria-label="How to read the file">
    <p role="alert"><strong><bdi>${file.name}</bdi>:</strong> ${text}</p>
    ${choiceList(file, choices.slice(0, shown), actions)}
    ${rest.length ? folded(counted(rest.length, "other reading"), choiceList(file, rest, actions)) : nothing}
    ${folded(
      "Name the columns myself",
      layoutForm(start, [], (layout) => actions.readAs(file, layout)),
    )}
    <div class="row">${button("Leave this file", actions.close)}</div>
  </div>`;
}

export function fileSummary({ file, frames, choices }: OwnFile, actions: FileActions): TemplateResult {
  const others = (layout: Layout): unknown[] => [
    choices.length ? choiceList(file, choices, actions) : nothing,
    layoutForm(layout, frames.columnNames, (layout) => actions.readAs(file, layout)),
  ];
  return html`<div class="file stack">
    <p role="status"><strong><bdi>${file.name}</bdi>:</strong> ${frames.description}</p>
    ${frames.layout ? folded("Read it differently", others(frames.layout)) : nothing}
  </div>`;
}

export function pasteForm(onFile: (file: File) => void): TemplateResult {
  const submit = (event: SubmitEvent): void => onFile(pastedText(String(submitted(event).get("rows"))));
  return folded(
    "Paste rows",
    html`<form class="stack" @submit=${submit}>
      <textarea name="rows" rows="4" required aria-label="Rows of orientations" placeholder="time,yaw,pitch,roll" spellcheck="false"></textarea>
      <div class="row"><button>Read these rows</button></div>
    </form>`,
  );
}

/** A spreadsheet puts a picture of the copied cells beside their text, so the text comes first. */
export function pastedFile(clipboard: DataTransfer): File | undefined {
  const text = clipboard.getData("text/plain");
  if (/[\r\n]|^\{/.test(text.trim()) && /\d/.test(text)) return pastedText(text);
  return [...clipboard.files].find(({ type }) => !type.startsWith("image/"));
}

function pastedText(text: string): File {
  return new File([text], text.trimStart().startsWith("{") ? "pasted.json" : "pasted.txt");
}

function choiceList(file: File, choices: Choices, actions: FileActions): TemplateResult {
  const choice = ({ label, layout }: Choices[number]): TemplateResult => {
    // A label has its gist before a semicolon, and then the details.
    const [gist = "", ...details] = label.split("; ");
    return html`<button @click=${() => actions.readAs(file, () => layout)}>
      ${gist.charAt(0).toUpperCase()}${gist.slice(1)} <span class="hint">${details.join("; ")}</span>
    </button>`;
  };
  return html`<div class="choices">${choices.map(choice)}</div>`;
}
