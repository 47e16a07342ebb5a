// The frame lab's settings and presets.

import type { FrameSettings } from "../../elements/public.js";
import { BOUNDARY_ANGLES, MAP_DEFAULTS, MODELS } from "../../generated/models.js";
import { COMMON_SCHEMA } from "../lab-settings.js";
import { flag, number, oneOf, type Schema, someOf, usualValues, wholeNumber } from "../settings.js";

export type Model = FrameSettings["model"];

export const FRAME_MODELS = Object.values(MODELS).flatMap((model) => (model.isForFrames ? [model.name] : []));

export const LAYERS = ["truth", "noisy", "iterate"] as const;

export const PICTURE_PRESETS: readonly string[] = ["hue", "chromaticity", "phase"];

export const PRESETS: Record<FrameSettings["preset"], Partial<FrameSettings>> = {
  smooth: {},
  steps: { method: "paper", model: "stiefel-tv" },
  directions: {},
  rotations: {},
  field: { lambda: 2 },
  gap: { cursor: 100 },
  spikes: { method: "fast", model: "stiefel-spline", clean: true, noise: 500, lambda: 700 },
  polycrystal: {
    method: "fast",
    model: "stiefel-isotropic-tv",
    noise: 40_000,
    lambda: 0.0025,
    colouring: "misorientation",
  },
  loose: { method: "fast", lambda: 1.5 },
  hue: { method: "fast", model: "stiefel-isotropic-tv", noise: 8, lambda: 0.35 },
  chromaticity: { method: "fast", model: "stiefel-isotropic-tv", noise: 80, lambda: 0.4 },
  phase: { method: "fast", noise: 3, lambda: 2.5 },
};

export const SCHEMA: Schema<FrameSettings> = {
  ...COMMON_SCHEMA,
  preset: { ...oneOf(Object.keys(PRESETS) as FrameSettings["preset"][]), usual: "smooth" },
  model: { ...oneOf(FRAME_MODELS), usual: "stiefel-tikhonov" },
  noise: { ...number(0.01, 1e9), usual: 50 },
  clean: flag,
  compare: flag,
  compareModel: oneOf(FRAME_MODELS),
  compareLambda: COMMON_SCHEMA.lambda,
  boundaryAngle: { ...number(...BOUNDARY_ANGLES), usual: MAP_DEFAULTS.boundaryAngle },
  largestHole: { ...wholeNumber(0, 2 ** 24), usual: MAP_DEFAULTS.largestHole },
  colouring: { ...oneOf(["orientation", "deviation", "misorientation"]), usual: "orientation" },
  view: { ...oneOf(["both", "sphere", "glyphs"]), usual: "both" },
  layers: someOf(LAYERS),
  sideBySide: flag,
  cursor: { ...wholeNumber(0, 2 ** 24), usual: 0 },
  panels: someOf(["angles", "scene", "components", "matrix", "diagnostics", "verdict", "algorithm", "plots"]),
};

const DEFAULTS = usualValues(SCHEMA);

export function defaults(chosen: Partial<FrameSettings>): FrameSettings {
  const preset = { ...DEFAULTS, ...PRESETS[chosen.preset ?? DEFAULTS.preset] };
  const model = chosen.model ?? preset.model;
  // A preset's λ is meant for the preset's model.
  const lambda = (of: Model): number =>
    (of === preset.model ? preset.lambda : undefined) ?? MODELS[of].lambda;
  const compareModel =
    chosen.compareModel ?? (model === "stiefel-tikhonov" ? "stiefel-tv" : "stiefel-tikhonov");
  return {
    ...preset,
    // The spline has no other method than the fast one.
    method: MODELS[model].rho ? preset.method : "fast",
    lambda: lambda(model),
    compareModel,
    compareLambda: lambda(compareModel),
    rho: MODELS[model].rho ?? 1,
  };
}

/** What else changes with the model. The one that is left becomes the one to compare with, and keeps its λ. */
export function switched(settings: FrameSettings, changes: Partial<FrameSettings>): Partial<FrameSettings> {
  const { model } = changes;
  if (!model) return { ...changes };
  return {
    model,
    compareModel: settings.model,
    compareLambda: settings.lambda,
    ...(model === settings.compareModel &&
      (settings.compare || !settings.clean) && { lambda: settings.compareLambda }),
    ...(!MODELS[model].rho && { method: "fast" }),
  };
}
