// Shows how a file was read, asks when that is unclear, and lets the user change it.
import { html, nothing, type TemplateResult } from "lit";
import { keyed } from "lit/directives/keyed.js";
import type { FileError, Frames, Layout } from "../../api/types.js";
import { button, folded } from "../shared/controls.js";

export interface OwnFile {
  file: File;
  bytes: ArrayBuffer;
  frames: Frames;
}

/** A file that could not be read until the user says how. */
export interface Question {
  file: File;
  text: string;
  choices: NonNullable<FileError["choices"]>;
}

export interface FileActions {
  readAs(file: File, layout: () => Layout): void;
  close(): void;
}

const CONTENTS: [Layout["content"], string][] = [
  ["quaternion", "Quaternion: w, x, y, z"],
  ["direction", "Direction"],
  ["matrix", "Matrix, row by row"],
];

export function questionForm({ file, text, choices }: Question, actions: FileActions): TemplateResult {
  return html`<div class="question stack" role="group" aria-label="How to read the file">
    <p role="alert"><strong><bdi>${file.name}</bdi>:</strong> ${text}</p>
    ${choices.map(({ label, layout }) => button(`Read as ${label}`, () => actions.readAs(file, () => layout)))}
    ${folded("Name the columns myself", layoutForm(file, choices[0]?.layout ?? { content: "quaternion", columns: [] }, [], actions))}
    <div class="row">${button("Leave this file", actions.close)}</div>
  </div>`;
}

export function fileSummary({ file, frames }: OwnFile, actions: FileActions): TemplateResult {
  return html`<div class="file stack">
    <p role="status"><strong><bdi>${file.name}</bdi>:</strong> ${frames.description}</p>
    ${frames.layout ? folded("Read it differently", layoutForm(file, frames.layout, frames.columnNames, actions)) : nothing}
  </div>`;
}

export function pasteForm(onFile: (file: File) => void): TemplateResult {
  const submit = (event: SubmitEvent): void => onFile(pastedText(String(submitted(event).get("rows"))));
  return folded(
    "Paste rows",
    html`<form class="stack" @submit=${submit}>
      <textarea name="rows" rows="4" required aria-label="Rows of orientations" placeholder="time,qw,qx,qy,qz" spellcheck="false"></textarea>
      <div class="row"><button>Read these rows</button></div>
    </form>`,
  );
}

export function pastedText(text: string): File {
  return new File([text], text.trimStart().startsWith("{") ? "pasted.json" : "pasted.txt");
}

function submitted(event: SubmitEvent): FormData {
  event.preventDefault();
  return new FormData(event.target as HTMLFormElement);
}

/** People count columns from 1. */
function layoutForm(file: File, layout: Layout, names: string[], actions: FileActions): unknown {
  const submit = (event: SubmitEvent): void => {
    const form = submitted(event);
    const columns = (field: string): number[] =>
      String(form.get(field))
        .split(/[,;]/)
        .flatMap((part) => columnsNamed(part.trim(), names));
    const content = form.get("content") as Layout["content"];
    actions.readAs(file, () => ({
      content,
      columns: columns("columns"),
      k: Number(form.get("k")),
      time: columns("time")[0],
    }));
  };
  const form = html`<form class="layout" @submit=${submit}>
    <label>The columns hold
      <select name="content">${CONTENTS.map(([value, text]) => html`<option value=${value} ?selected=${value === layout.content}>${text}</option>`)}</select>
    </label>
    <label>Columns, by number or name <input type="text" name="columns" required value=${layout.columns.map((column) => column + 1).join(", ")}></label>
    <label>Matrix width k <input type="number" name="k" min="1" value=${layout.k ?? 3}></label>
    <label>Time column <input type="text" name="time" placeholder="none" value=${typeof layout.time === "number" ? layout.time + 1 : ""}></label>
    <button>Read again</button>
    ${
      names.length
        ? html`<p class="hint">${names
            .slice(0, 40)
            .map((name, at) => `${at + 1}: ${name}`)
            .join(" · ")}</p>`
        : nothing
    }
  </form>`;
  return keyed(layout, form);
}

function columnsNamed(text: string, names: string[]): number[] {
  const named = names.findIndex((name) => name.toLowerCase() === text.toLowerCase());
  if (named >= 0) return [named];
  return text
    .split(/\s+/)
    .filter(Boolean)
    .map((word) => {
      const column = /^\d+$/.test(word)
        ? Number(word) - 1
        : names.findIndex((name) => name.toLowerCase() === word.toLowerCase());
      if (column >= 0 && (names.length === 0 || column < names.length)) return column;
      throw new Error(
        `the column is "${word}", but must be ${names.length ? `a name from the header or a number from 1 to ${names.length}` : "a number from 1"}`,
      );
    });
}
