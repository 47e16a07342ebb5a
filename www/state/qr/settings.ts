// The QR lab's settings and presets.
import type { QrSettings } from "../../elements/public.js";
import { COMMON_SCHEMA } from "../lab-settings.js";
import { flag, number, oneOf, type Schema, someOf, text, usualValues, wholeNumber } from "../settings.js";
import { scratchesKind } from "./scratches.js";

// biome-ignore lint/suspicious/noApproximativeNumericConstant: people see it in a number field
export const PAPER = { noise: 0.707, lambda: 1.2, rho: 0.1 };
export const PICTURES = [
  "kernel",
  "original",
  "noisy",
  "plain",
  "iterate",
  "error",
  "x",
  "u",
  "z",
  "rounding",
  "cube",
] as const;

export const PRESETS: Record<QrSettings["preset"], Partial<QrSettings>> = {
  messages: {},
  paper: { ...PAPER, method: "paper", moduleSize: 10 },
  heavy: { noise: 2, lambda: 1.3, moduleSize: 8 },
  speckled: { noise: 0, saltAndPepper: 0.5, lambda: 0.6 },
  scratched: {
    noise: 0.3,
    lambda: 0.3,
    scratches: "9.120.640.480.470.880.330-9.420.130.560.520.610.880-9.330.860.870.600",
  },
  printed: { printed: true, noise: 0, lambda: 0.5 },
  blurred: { method: "fast", blurSize: 4, amongPrint: true, noise: 0.03 },
};

/** Far more than a code holds, so that a long text is kept and the encoder can say by how much it is too long. */
const message = text(100_000);

export const SCHEMA: Schema<QrSettings> = {
  ...COMMON_SCHEMA,
  lambda: { ...COMMON_SCHEMA.lambda, usual: 0.7 },
  rho: { ...COMMON_SCHEMA.rho, usual: 5 },
  preset: { ...oneOf(Object.keys(PRESETS) as QrSettings["preset"][]), usual: "messages" },
  red: { ...message, usual: "Relax the corners to a cube," },
  green: { ...message, usual: "solve the convex problem," },
  blue: { ...message, usual: "and round: it is optimal." },
  message: { ...message, usual: null },
  level: { ...oneOf(["L", "M", "Q", "H"]), usual: "M" },
  moduleSize: { ...wholeNumber(1, 24), usual: 6 },
  printed: flag,
  noise: { ...number(0, 100), usual: 0.8 },
  saltAndPepper: { ...number(0, 1), usual: 0 },
  scratches: { ...scratchesKind, usual: "" },
  moduleGrid: flag,
  amongPrint: flag,
  blurSize: { ...number(0, 6), usual: 0 },
  blurKind: { ...oneOf(["shake", "defocus", "gaussian"]), usual: "shake" },
  blurDirection: { ...number(0, 360), usual: 30 },
  variable: { ...oneOf(["x", "u", "z", "rounding"]), usual: "u" },
  threshold: { ...number(-1, 1), usual: 0 },
  channel: { ...oneOf(["all", "red", "green", "blue"]), usual: "all" },
  panels: {
    ...someOf([...PICTURES, "photo", "verdict", "payloads", "algorithm", "plots"]),
    usual: "photo original noisy iterate error verdict payloads algorithm plots",
  },
};

const DEFAULTS = usualValues(SCHEMA);

export function defaults({ preset = DEFAULTS.preset, method }: Partial<QrSettings>): QrSettings {
  const usual = { ...DEFAULTS, ...PRESETS[preset] };
  return { ...usual, rho: (method ?? usual.method) === "paper" ? PAPER.rho : DEFAULTS.rho };
}

/** One message is cut into thirds between its characters. */
export function messagesOf({ message, red, green, blue }: QrSettings): string[] {
  if (message === null) return [red, green, blue];
  const letters = [...message];
  return [0, 1, 2].map((third) =>
    letters
      .slice(Math.ceil((third * letters.length) / 3), Math.ceil(((third + 1) * letters.length) / 3))
      .join(""),
  );
}
