// Lets the user name a table's columns. People count them from 1.
import { html, nothing } from "lit";
import { keyed } from "lit/directives/keyed.js";
import type { Layout } from "../../../api/types.js";
import { submitted } from "../../controls/controls.js";

const CONTENTS: Record<Layout["content"], string> = {
  quaternion: "Quaternion: w, x, y, z",
  euler: "Euler angles, in the order of the turns",
  "rotation-vector": "Rotation vector",
  angle: "One angle",
  direction: "Direction",
  matrix: "Matrix, row by row",
};
const UNITS = { degrees: "Degrees", radians: "Radians", "tens-of-degrees": "Tens of degrees" };

/** `onSubmit` gets a function, so that it can report a column that does not exist. */
export function layoutForm(
  layout: Layout,
  names: string[],
  onSubmit: (layout: () => Layout) => void,
): unknown {
  const submit = (event: SubmitEvent): void => {
    const form = submitted(event);
    const columns = (field: string): number[] =>
      String(form.get(field))
        .split(/[,;]/)
        .flatMap((part) => columnsNamed(part.trim(), names));
    const content = form.get("content") as Layout["content"];
    onSubmit(() => ({
      ...layout,
      content,
      columns: columns("columns"),
      k: Number(form.get("k")),
      time: columns("time")[0],
      // An empty list would say that there is one body, and so spare the file a question that it may need.
      by: columns("by").length || layout.by ? columns("by") : undefined,
      axes: content === "euler" ? String(form.get("axes")).trim().toUpperCase() : undefined,
      unit: form.get("unit") as Layout["unit"],
    }));
  };
  const options = (choices: object, chosen: string | undefined): unknown =>
    Object.entries(choices).map(
      ([value, text]) => html`<option value=${value} ?selected=${value === chosen}>${text}</option>`,
    );
  const legend = names.slice(0, 40).map((name, at) => `${at + 1}: ${name}`);
  const form = html`<form class="layout" @submit=${submit}>
    <label>The columns hold <select name="content">${options(CONTENTS, layout.content)}</select></label>
    <label>Columns, by number${names.length ? " or name" : ""} <input type="text" name="columns" required value=${layout.columns.map((column) => column + 1).join(", ")}></label>
    <label class="for-matrix">Matrix width k <input type="number" name="k" min="1" value=${layout.k ?? 3}></label>
    <label class="for-euler">Axes <input type="text" name="axes" value=${layout.axes ?? "ZYX"}></label>
    <label class="for-angles">Unit <select name="unit">${options(UNITS, layout.unit)}</select></label>
    <label>Time column <input type="text" name="time" placeholder="none" value=${typeof layout.time === "number" ? layout.time + 1 : ""}></label>
    <label>Bodies by column <input type="text" name="by" placeholder="none" value=${layout.by?.map((column) => column + 1).join(", ") ?? ""}></label>
    <button>Read again</button>
    <button type="reset" @click=${closeFold}>Cancel</button>
    ${names.length ? html`<p class="hint">${legend.join(" · ")}</p>` : nothing}
  </form>`;
  return keyed(layout, form);
}

function closeFold({ target }: Event): void {
  const fold = (target as Element).closest("details");
  fold?.removeAttribute("open");
  fold?.querySelector("summary")?.focus();
}

function columnsNamed(text: string, names: string[]): number[] {
  const named = (text: string): number =>
    names.findIndex((name) => name.toLowerCase() === text.toLowerCase());
  if (named(text) >= 0) return [named(text)];
  const allowed = names.length
    ? `a name from the header or a number from 1 to ${names.length}`
    : "a number from 1";
  return (text.match(/\S+/g) ?? []).map((word) => {
    const column = /^\d+$/.test(word) ? Number(word) - 1 : named(word);
    if (column >= 0 && (names.length === 0 || column < names.length)) return column;
    throw new Error(`the column is "${word}", but must be ${allowed}`);
  });
}
