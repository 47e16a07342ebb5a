// What the presets are called, and what they show.
import type { PresetChoice } from "../controls/controls.js";
import type { FrameSettings } from "../public.js";

export const PRESET_CHOICES: Record<FrameSettings["preset"], PresetChoice> = {
  smooth: {
    label: "A smooth flight",
    about:
      "A frame is two perpendicular unit vectors, such as a nose and a fin. Their measured tips are the dots on the sphere, and the solver draws smooth trails through them.",
  },
  steps: {
    label: "Piecewise constant",
    about: "The frames rest, and then jump. TV keeps the jumps sharp, where Tikhonov would round them off.",
  },
  directions: {
    label: "Directions",
    about: "One unit vector at each step, as from a compass or a wind vane.",
  },
  rotations: {
    label: "Rotations",
    about: "Three perpendicular vectors at each step: the attitude of a camera or a drone.",
  },
  field: {
    label: "2D field",
    about: "A frame at each point of a grid, smoothed in both directions.",
  },
  gap: {
    label: "A gap",
    about: "A stretch has no data. Compare how each model bridges it.",
  },
  spikes: {
    label: "Spikes",
    about:
      "A log with jitter, spikes, a run of flips and a gap. The outliers are found first, and a spline does the rest.",
  },
  hue: {
    label: "Hue",
    about:
      "Each pixel's hue is a point on a circle. Smoothed as a plain number, it tears where red wraps from 360° round to 0°.",
  },
  chromaticity: {
    label: "Chromaticity",
    about:
      "Each pixel's colour is a direction on a sphere, and its brightness is left alone. Dark pixels say little, so they get less weight.",
  },
  phase: {
    label: "Phase",
    about:
      "An interferogram, whose phase turns once around each of six vortices. There the relaxation is not tight, and rings mark the places.",
  },
  polycrystal: {
    label: "Crystal map",
    about:
      "Each pixel is the rotation of a crystal. The grains are found first, and TV then brings out the subgrains within them.",
  },
  loose: {
    label: "Not tight",
    about:
      "The frames turn once around a point. Near it the relaxation shrinks them, so the proof falls a little short.",
  },
};
