// The frame lab's settings and presets.
import { type SVGTemplateResult, svg } from "lit";
import { MODELS } from "../../generated/models.js";
import type { FrameSettings } from "../public.js";
import type { PresetChoice } from "../shared/controls.js";
import { COMMON_DEFAULTS, COMMON_SCHEMA } from "../shared/lab-settings.js";
import { flag, number, oneOf, type Schema, Settings, someOf, wholeNumber } from "../shared/settings.js";

export type Model = FrameSettings["model"];

export const FRAME_MODELS = Object.values(MODELS).flatMap((model) => (model.isForFrames ? [model.name] : []));

export const LAYERS = ["truth", "noisy", "iterate"] as const;

function sketch(path: string): SVGTemplateResult {
  return svg`<path class="sketch" d=${path} />`;
}

export const PRESETS: Record<FrameSettings["preset"], PresetChoice & { settings: Partial<FrameSettings> }> = {
  smooth: {
    label: "Smooth",
    about:
      "200 pairs of perpendicular unit vectors turn slowly. Their tips are the noisy dots on the sphere, and the solver draws smooth trails through them.",
    thumbnail: sketch("M2 16C8 0 14 26 22 8"),
    settings: {},
  },
  steps: {
    label: "Piecewise constant",
    about: "The frames rest, and then jump. TV keeps the jumps sharp, where Tikhonov would round them off.",
    thumbnail: sketch("M2 18h6V7h7v7h7"),
    settings: { method: "paper", model: "stiefel-tv" },
  },
  directions: {
    label: "Directions",
    about: "One unit vector at each step, as from a compass or a wind vane.",
    thumbnail: sketch("M5 19L19 5m-7 0h7v7"),
    settings: {},
  },
  rotations: {
    label: "Rotations",
    about: "Three perpendicular vectors at each step: the attitude of a camera or a drone.",
    thumbnail: sketch("M11 14V3m0 11l10 4m-10-4l-8 7"),
    settings: {},
  },
  field: {
    label: "2D field",
    about: "A frame at each point of a grid, smoothed in both directions.",
    thumbnail: sketch("M3 9l5-4m3 3h5m3-3l3 4M3 19l4-5m4 4l5-2m2 0l4 3"),
    settings: { lambda: 2 },
  },
  gap: {
    label: "A gap",
    about: "A stretch has no data. Compare how each model bridges it.",
    thumbnail: sketch("M2 17q3-9 7-8m7 5q3 0 6-7"),
    settings: { cursor: 100 },
  },
  spikes: {
    label: "Spikes",
    about:
      "A log with jitter, spikes, a run of flips and a gap. The outliers are found first, and a spline does the rest.",
    thumbnail: sketch("M2 16l5-2l2-11l2 10l4-1l1 9l2-10l4-1"),
    settings: { method: "fast", model: "stiefel-spline", clean: true, noise: 500, lambda: 700 },
  },
  polycrystal: {
    label: "Crystal map",
    about:
      "Each pixel is the rotation of a crystal. The grains are found first, and TV then brings out the subgrains within them.",
    thumbnail: sketch("M3 3h18v18H3zM3 10l7 2l4-9m-4 9l2 4l9-3m-9 3l-3 5"),
    settings: {
      method: "fast",
      model: "stiefel-isotropic-tv",
      noise: 40_000,
      lambda: 0.0025,
      colouring: "misorientation",
    },
  },
  loose: {
    label: "Not tight",
    about:
      "The frames turn once around a point. Near it the relaxation shrinks them, so the proof falls a little short.",
    thumbnail: sketch("M12 12a2 2 0 0 1 4 0a4.5 4.5 0 0 1-9 0a7 7 0 0 1 14 0"),
    settings: { lambda: 1.5 },
  },
};

const DEFAULTS: Omit<FrameSettings, "lambda" | "rho" | "compareModel" | "compareLambda"> = {
  ...COMMON_DEFAULTS,
  preset: "smooth",
  model: "stiefel-tikhonov",
  noise: 50,
  clean: false,
  compare: false,
  boundaryAngle: 5,
  largestHole: 16,
  colouring: "orientation",
  view: "both",
  layers: "all",
  sideBySide: false,
  cursor: 0,
  panels: "all",
};

export const SCHEMA: Schema<FrameSettings> = {
  ...COMMON_SCHEMA,
  preset: oneOf(Object.keys(PRESETS) as FrameSettings["preset"][]),
  model: oneOf(FRAME_MODELS),
  noise: number(0.01, 1e9),
  clean: flag,
  compare: flag,
  compareModel: oneOf(FRAME_MODELS),
  compareLambda: COMMON_SCHEMA.lambda,
  boundaryAngle: number(0.01, 30),
  largestHole: wholeNumber(0, 2 ** 24),
  colouring: oneOf(["orientation", "deviation", "misorientation"]),
  view: oneOf(["both", "sphere", "glyphs"]),
  layers: someOf(LAYERS),
  sideBySide: flag,
  cursor: wholeNumber(0, 2 ** 24),
  panels: someOf(["angles", "scene", "components", "matrix", "diagnostics", "verdict", "algorithm", "plots"]),
};

export function frameSettings(): Settings<FrameSettings> {
  return new Settings(SCHEMA, (chosen) => {
    const preset = { ...DEFAULTS, ...PRESETS[chosen.preset ?? DEFAULTS.preset].settings };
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
  });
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
