// A figure's slider. Unlike a lab's, it keeps within its ends, since the figure's scales are made for them.
import type { TemplateResult } from "lit";
import { type Slider, slider } from "../controls/controls.js";
import { clamped } from "./sheet.js";

export function dial(
  { value, ...spec }: Slider & { value: number },
  onInput: (value: number) => void,
): TemplateResult {
  return slider(spec, value, (typed) => onInput(typed === "" ? value : clamped(Number(typed), spec.range)));
}
