// A figure's slider. Unlike a lab's, it keeps within its ends, since the figure's scales are made for them.
import type { TemplateResult } from "lit";
import { type Slider, slider } from "../controls/controls.js";
import { clamped } from "./sheet.js";

export function dial(settings: Omit<Slider, "onInput">, onInput: (value: number) => void): TemplateResult {
  return slider({
    ...settings,
    onInput: (typed) => onInput(typed === "" ? settings.value : clamped(Number(typed), settings.range)),
  });
}
