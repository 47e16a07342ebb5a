// The cost of an answer and a bound below all answers, on one scale. Where they meet, the answer is proven.
import { nothing, type TemplateResult } from "lit";
import { decimals } from "../../state/words.js";
import { clamped, Sheet, type Span } from "./sheet.js";

export interface Gauge {
  title: string;
  span: Span;
  cost: [label: string, value: number];
  bound: [label: string, value: number];
  /** The costs of all answers, where they can be listed. */
  others?: number[];
}

/** A smaller gap is written as 0.00. */
export const CLOSED_GAP = 0.005;
const [WIDTH, HEIGHT] = [220, 290];
/** In shares of the width. */
const [LEFT, RIGHT] = [0.03, 0.24];

export function gauge({ title, span, cost, bound, others = [] }: Gauge): TemplateResult {
  const margin = 0.12 * (span[1] - span[0]);
  const sheet = new Sheet([0, 1], [span[0] - margin, span[1] + margin], HEIGHT, WIDTH);
  const [high, low] = [clamped(cost[1], span), clamped(bound[1], span)];
  const level = (value: number, style: string, right = RIGHT): unknown =>
    sheet.line(
      [LEFT, right].map((x) => [x, value]),
      style,
    );
  const gap = cost[1] - bound[1];
  const hasRoom = sheet.at([0, low])[1] - sheet.at([0, high])[1] > 18;
  return sheet.render(title, [
    sheet.box([LEFT, span[0] - margin], [RIGHT, low], "tint bound"),
    sheet.box([LEFT, low], [RIGHT, high], "tint gap"),
    others.filter((other) => other < span[1] + margin).map((other) => level(other, "faint")),
    level(low, "thick bound", 0.97),
    level(high, `thick cost ${gap < CLOSED_GAP ? "dashed" : ""}`, 0.97),
    sheet.text([RIGHT, high], cost[0], "start cost", [8, -26]),
    sheet.text([RIGHT, high], decimals(cost[1]), "start strong cost", [8, -10]),
    hasRoom ? sheet.text([RIGHT, (high + low) / 2], `gap ${decimals(gap)}`, "start gap", [8, 0]) : nothing,
    sheet.text([RIGHT, low], decimals(bound[1]), "start strong bound", [8, 12]),
    sheet.text([RIGHT, low], bound[0], "start bound", [8, 28]),
  ]);
}
