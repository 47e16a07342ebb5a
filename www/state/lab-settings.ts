// The settings that both labs have.
import type { LabSettings } from "../elements/public.js";
import { flag, lists, number, oneOf, type Schema, someOf, text, wholeNumber } from "./settings.js";

const CONTROLS = [
  "presets",
  "source",
  "upload",
  "noise",
  "lambda",
  "rho",
  "best",
  "method",
  "model",
  "view",
  "playback",
  "save",
  "fullscreen",
] as const;
export type Control = (typeof CONTROLS)[number];

export const COMMON_SCHEMA: Schema<Omit<LabSettings, "preset" | "noise" | "panels">> = {
  lambda: number(0, 1e12),
  rho: number(1e-6, 1e6),
  method: { ...oneOf(["fast", "paper"]), usual: "fast" },
  seed: { ...wholeNumber(0, 2 ** 32 - 1), usual: 1 },
  src: { ...text(50_000_000), usual: null },
  autoplay: flag,
  fit: flag,
  loading: { ...oneOf(["lazy", "eager"]), usual: "lazy" },
  speed: { ...number(0.01, 100), usual: 1 },
  controls: someOf(CONTROLS),
};

export function shows({ settings }: { settings: LabSettings }, control: Control): boolean {
  return lists(settings.controls, control);
}

export function showsPanel({ settings }: { settings: LabSettings }, panel: string): boolean {
  return lists(settings.panels, panel);
}
