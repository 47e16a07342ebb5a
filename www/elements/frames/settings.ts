// The frame lab's settings and presets.
import { type SVGTemplateResult, svg } from "lit";
import type { FrameSettings } from "../public.js";
import type { PresetChoice } from "../shared/controls.js";
import type { TuningScales } from "../shared/lab-element.js";
import { COMMON_DEFAULTS, COMMON_SCHEMA } from "../shared/lab-settings.js";
import { flag, number, oneOf, type Schema, Settings, someOf, wholeNumber } from "../shared/settings.js";

type Model = FrameSettings["model"];

export const MODELS: Record<Model, TuningScales & { name: string; other: Model }> = {
  "stiefel-tv": {
    name: "TV",
    other: "stiefel-tikhonov",
    lambda: [0.01, 10],
    paper: { lambda: 0.75, rho: 0.5 },
    algorithm: 2,
  },
  "stiefel-tikhonov": {
    name: "Tikhonov",
    other: "stiefel-tv",
    lambda: [0.1, 1000],
    paper: { lambda: 10, rho: 0.1 },
    algorithm: 3,
  },
};

export const LAYERS = ["truth", "noisy", "iterate"] as const;

function sketch(path: string): SVGTemplateResult {
  return svg`<path class="sketch" d=${path} />`;
}

export const PRESETS: Record<FrameSettings["preset"], PresetChoice & { settings: Partial<FrameSettings> }> = {
  smooth: { label: "Smooth", thumbnail: sketch("M2 16C8 0 14 26 22 8"), settings: {} },
  steps: {
    label: "Piecewise constant",
    thumbnail: sketch("M2 18h6V7h7v7h7"),
    settings: { method: "paper", model: "stiefel-tv" },
  },
  directions: { label: "Directions", thumbnail: sketch("M5 19L19 5m-7 0h7v7"), settings: {} },
  rotations: { label: "Rotations", thumbnail: sketch("M11 14V3m0 11l10 4m-10-4l-8 7"), settings: {} },
  field: {
    label: "2D field",
    thumbnail: sketch("M3 9l5-4m3 3h5m3-3l3 4M3 19l4-5m4 4l5-2m2 0l4 3"),
    settings: { lambda: 2 },
  },
  gap: { label: "A gap", thumbnail: sketch("M2 17q3-9 7-8m7 5q3 0 6-7"), settings: { cursor: 100 } },
  loose: {
    label: "Not tight",
    thumbnail: sketch("M12 12a2 2 0 0 1 4 0a4.5 4.5 0 0 1-9 0a7 7 0 0 1 14 0"),
    settings: { lambda: 1.5 },
  },
};

const DEFAULTS: Omit<FrameSettings, "lambda" | "rho" | "compareLambda"> = {
  ...COMMON_DEFAULTS,
  preset: "smooth",
  model: "stiefel-tikhonov",
  noise: 50,
  compare: false,
  view: "both",
  layers: "all",
  sideBySide: false,
  cursor: 0,
  panels: "all",
};

export const SCHEMA: Schema<FrameSettings> = {
  ...COMMON_SCHEMA,
  preset: oneOf(Object.keys(PRESETS) as FrameSettings["preset"][]),
  model: oneOf(Object.keys(MODELS) as Model[]),
  noise: number(0.01, 1e9),
  compare: flag,
  compareLambda: COMMON_SCHEMA.lambda,
  view: oneOf(["both", "sphere", "glyphs"]),
  layers: someOf(LAYERS),
  sideBySide: flag,
  cursor: wholeNumber(0, 2 ** 24),
  panels: someOf(["scene", "components", "matrix", "diagnostics", "verdict", "plots"]),
};

export function frameSettings(): Settings<FrameSettings> {
  return new Settings(SCHEMA, (chosen) => {
    const preset = { ...DEFAULTS, ...PRESETS[chosen.preset ?? DEFAULTS.preset].settings };
    const model = chosen.model ?? preset.model;
    // A preset's λ is meant for the preset's model.
    const lambda = (of: Model): number =>
      (of === preset.model ? preset.lambda : undefined) ?? MODELS[of].paper.lambda;
    return {
      ...preset,
      lambda: lambda(model),
      compareLambda: lambda(MODELS[model].other),
      rho: MODELS[model].paper.rho,
    };
  });
}
