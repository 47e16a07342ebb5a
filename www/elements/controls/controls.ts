// The form controls that both labs are made of.

import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { Lab } from "../../state/types.js";
import { rounded } from "../../state/words.js";
import type { Context } from "../lab/settings-element.js";

export type Part = TemplateResult | typeof nothing;

export interface Slider {
  label: string;
  /** What it does, in a few words. */
  hint?: string;
  /** The slider's ends. The number field goes beyond them. */
  range: readonly [least: number, most: number];
  /** Without it the slider is logarithmic. */
  step?: number;
  /** The larger values lie to the left. */
  isReversed?: boolean;
  marks?: Record<string, number | undefined>;
}

function input(event: Event): HTMLInputElement {
  return event.target as HTMLInputElement;
}

/** `onInput` gets the number field's text as typed, so that a refusal can quote it. */
export function slider(
  spec: Slider,
  value: number,
  onInput: (value: number | string) => void,
): TemplateResult {
  const { label, hint, range, step, isReversed, marks = {} } = spec;
  const sign = isReversed ? -1 : 1;
  const along = (value: number): number => sign * (step ? value : Math.log10(Math.max(value, range[0])));
  const [least, most] = [Math.min(...range.map(along)), Math.max(...range.map(along))];
  const share = (value: number): number => Math.min(1, Math.max(0, (along(value) - least) / (most - least)));
  const ticks = Object.entries(marks).map(([name, at]) =>
    at === undefined ? nothing : html`<span class=${name} .style=${`--at: ${share(at)}`}>${name}</span>`,
  );
  const slide = (event: Event): void =>
    onInput(step ? sign * input(event).valueAsNumber : rounded(10 ** (sign * input(event).valueAsNumber)));
  const type = (event: Event): void => {
    const text = input(event).value;
    // If the text is refused, or means the value that there is, nothing would be drawn again.
    input(event).value = String(value);
    onInput(text);
  };
  return html`<div class="slider">
    <label>
      <span>${label} <small>${hint}</small></span>
      <input type="number" aria-label=${label} step="any" .value=${String(value)} @change=${type}>
    </label>
    <div class="track">
      <input type="range" aria-label=${label} aria-valuetext=${value} min=${least} max=${most} step=${step ?? 0.02}
        .value=${live(String(along(value)))} @input=${slide}>
      <div class="marks" aria-hidden="true">${ticks}</div>
    </div>
  </div>`;
}

/** Each value with its label. */
export type Choices<T extends string> = Partial<Record<T, string>>;
/** What a control shows, and where its changes go. */
export type Bound<T> = [value: T, onChange: (value: T) => void];

export function select<T extends string>(
  label: string,
  choices: Choices<T>,
  ...[value, onChange]: Bound<T>
): Part {
  return html`<label class="field">
    <span>${label}</span>
    <select @change=${(event: Event) => onChange(input(event).value as T)}>${options(choices, value)}</select>
  </label>`;
}

function options(choices: Choices<string>, value: string | undefined): Part[] {
  return Object.entries(choices).map(
    ([choice, text]) => html`<option value=${choice} .selected=${live(choice === value)}>${text}</option>`,
  );
}

export function segmented<T extends string>(
  label: string,
  choices: Choices<T>,
  ...[value, onChange]: Bound<T>
): Part {
  return html`<div class="segmented" role="group" aria-label=${label}>
    ${Object.entries(choices).map(([choice, text]) => html`<button aria-pressed=${choice === value} @click=${() => onChange(choice as T)}>${text}</button>`)}
  </div>`;
}

export function checkbox(label: string, ...[checked, onChange]: Bound<boolean>): Part {
  return html`<label class="check">
    <input type="checkbox" .checked=${live(checked)} @change=${(event: Event) => onChange(input(event).checked)}>${label}
  </label>`;
}

export function textField(label: string, value: string, onInput: (text: string) => void): TemplateResult {
  return html`<label class="field">
    <span>${label}</span>
    <input type="text" spellcheck="false" .value=${value} @input=${(event: Event) => onInput(input(event).value)}>
  </label>`;
}

export function row(...parts: unknown[]): TemplateResult {
  return html`<div class="row">${parts}</div>`;
}

export function button(label: string, onClick: () => void, disabled = false): TemplateResult {
  return html`<button ?disabled=${disabled} @click=${onClick}>${label}</button>`;
}

export function rerollButton<L extends Lab>({ experiment, change, attempt }: Context<L>): TemplateResult {
  return button("New noise", () =>
    attempt("seed", async () => change({ seed: await experiment.work().solvers.freshSeed() })),
  );
}

/** `path` is drawn in a square of 16 units. */
export function icon(path: string): TemplateResult {
  return html`<svg viewBox="0 0 16 16" aria-hidden="true"><path d=${path}/></svg>`;
}

/** It saves the figure that it stands in. The lab hears it, and shows it only if its `controls` have `save`. */
export function saveButton(title: string): TemplateResult {
  const save = ({ currentTarget }: Event): void => askToSave((currentTarget as Element).parentElement, title);
  return html`<button class="icon save-figure" aria-label="Save “${title}” as PNG" title="Save as PNG" @click=${save}>
    ${icon("M7 1h2v7h3l-4 4-4-4h3zM2 13h12v2H2z")}
  </button>`;
}

export function askToSave(figure: Element | null, title: string): void {
  figure?.dispatchEvent(new CustomEvent("figure-save", { detail: title, bubbles: true }));
}

export function filePicker(label: string, accept: string, onFile: (file: File) => void): TemplateResult {
  const pick = (event: Event): void => {
    const file = input(event).files?.[0];
    if (file) onFile(file);
    // Or else picking the same file again would do nothing.
    input(event).value = "";
  };
  return html`<label class="button">${label}<input class="unseen" type="file" accept=${accept} @change=${pick}></label>`;
}

export function submitted(event: SubmitEvent): FormData {
  event.preventDefault();
  return new FormData(event.target as HTMLFormElement);
}

export function folded(summary: string, content: unknown): TemplateResult {
  return html`<details><summary>${summary}</summary><div class="stack">${content}</div></details>`;
}

export interface PresetChoice {
  label: string;
  /** What is on show, in a sentence or two. */
  about: string;
}

export function presetPicker(
  choices: Record<string, PresetChoice>,
  current: string | undefined,
  onPick: (name: string) => void,
): TemplateResult {
  const labels = Object.fromEntries(Object.entries(choices).map(([name, { label }]) => [name, label]));
  return html`<select class="presets" aria-label="Preset" title=${choices[current ?? ""]?.about ?? nothing}
    @change=${(event: Event) => onPick(input(event).value)}>
    ${current ? nothing : html`<option disabled .selected=${live(true)}>Your own data</option>`}${options(labels, current)}
  </select>`;
}
