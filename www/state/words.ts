// Numbers and verdicts in plain words.
import type { Method, Model } from "../api/types.js";
import { MODELS } from "../generated/models.js";
import type { Figures } from "../worker/types.js";

export function brief(value: number): string {
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? value.toExponential(1) : String(rounded(value));
}

export function rounded(value: number): number {
  return Number(value.toPrecision(3));
}

// These do without `toLocaleString`, whose first call takes tens of milliseconds.
export function percent(share: number): string {
  const value = Number((100 * share).toPrecision(2));
  const decimals = value === 0 ? 0 : Math.min(20, Math.max(0, 1 - Math.floor(Math.log10(Math.abs(value)))));
  return `${value.toFixed(decimals).replace(/\.0$|(?<=\.\d+)0+$/, "")}%`;
}

export function degrees(angle: number): string {
  return `${Number(angle.toPrecision(2))}°`;
}

export function degreesOff(angle: number | null | undefined): string {
  return typeof angle === "number" ? `${degrees(angle)} off` : "";
}

export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;
}

export function signed(value: number): string {
  return `${value <= -0.005 ? "−" : "+"}${Math.abs(value).toFixed(2)}`;
}

/** With a true minus sign, which a zero never has. */
export function decimals(value: number, digits = 2): string {
  return value
    .toFixed(digits)
    .replace(/^-(?=[0.]+$)/, "")
    .replace("-", "−");
}

export function pair(point: ArrayLike<number>): string {
  return `(${Array.from(point, (value) => decimals(value).replace(/\.00$/, "")).join(", ")})`;
}

/** The share of F that might still be saved. It is at most 1, since F is never negative. */
export function relativeGap({ objective, lowerBound }: Pick<Figures, "objective" | "lowerBound">): number {
  return objective > 0 ? Math.min(1, Math.max(0, 1 - lowerBound / objective)) : 0;
}

export function methodName(model: Model, method: Method): string {
  const { algorithm } = MODELS[model];
  return method === "fast" ? "Fast method" : algorithm ? `Algorithm ${algorithm}` : "ADMM";
}

/** Beyond this, "within 99% of optimal" would sound as if the run were nearly done. */
const FAR_GAP = 0.5;
/** The plot gives the cost and the bound to six digits, so a larger gap shows there, and the verdict must own up to it. */
const VISIBLE_GAP = 1e-5;

export function verdict(figures: Figures, node: "pixel" | "frame"): string {
  const { done, status, iterations, sinceChange, looseCount } = figures;
  const gap = relativeGap(figures);
  const nearness = gap < FAR_GAP ? `within ${percent(gap)} of optimal` : "little proven yet";
  if (iterations === 0) return "Step 0: the iterate is at its start.";
  if (!done && status === "certified") return `Step ${iterations}: the rounding is already proven optimal.`;
  if (!done) return `Step ${iterations}: ${nearness}.`;
  const steps = counted(sinceChange, sinceChange === iterations ? "step" : "more step");
  if (status === "certified")
    return `Proven optimal${gap > VISIBLE_GAP ? ` to ${percent(gap)}` : ""} after ${steps}.`;
  if (status === "iteration-limit") return `Stopped after ${steps}: ${nearness}.`;
  return `Not tight${looseCount ? ` at ${counted(looseCount, node)}` : ""}: ${nearness}.`;
}

/** A message about a field starts with its name, as in "lambda is 0", and that name must keep its spelling. */
const ABOUT_A_FIELD = /^(?!this |it )\S+ (is|has|must|could|needs|answered) /;

/** The library's messages start in lower case and have no full stop. */
export function sentence(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  const capitalised = ABOUT_A_FIELD.test(message)
    ? message
    : message.replace(/^[a-z](?=[a-z]* )/, (letter) => letter.toUpperCase());
  return /[.?]$/.test(capitalised) ? capitalised : `${capitalised}.`;
}
