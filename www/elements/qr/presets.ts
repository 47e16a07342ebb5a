// What the presets are called, and what they show.
import type { PresetChoice } from "../controls/controls.js";
import type { QrSettings } from "../public.js";

export const PRESET_CHOICES: Record<QrSettings["preset"], PresetChoice> = {
  messages: {
    label: "Three messages",
    about:
      "Red, green and blue each hold a QR code. The solver starts from grey, and pushes every pixel to one of eight colours.",
  },
  paper: {
    label: "The paper's experiment",
    about:
      "Random colours, with the paper's σ, λ and ρ. At so small a ρ the first steps do nearly all the work.",
  },
  heavy: {
    label: "Heavy noise",
    about:
      "The noise is twice the signal, and smoothing alone loses modules. Turn on the module grid to see what knowing them is worth.",
  },
  speckled: {
    label: "Salt and pepper",
    about: "Half of all values are replaced by black or white, at random.",
  },
  scratched: {
    label: "Scratched",
    about: "Scratched pixels count as missing, and their neighbours fill them in.",
  },
  printed: {
    label: "Printed and photographed",
    about:
      "A simulated photo of a print. The scanner straightens it and corrects its colours, and the solver runs on that.",
  },
  blurred: {
    label: "Shaken",
    about:
      "An ordinary scanner cannot read this. The solver guesses the blur, and finds the modules in the cube that would give this picture.",
  },
};
