// Any threshold. F of the rounded signal has steps for an early iterate, and is flat at the optimum.
import type { TemplateResult } from "lit";
import { decimals } from "../../state/words.js";
import { checkbox } from "../controls/controls.js";
import { type Drawing, Figure } from "./figure.js";
import { CLOSED_GAP } from "./gauge.js";
import { handle, snapped } from "./handle.js";
import { clamped, type Point, Sheet, type Span } from "./sheet.js";
import { admmSteps, costs, pixelRow } from "./solve.js";

/** The thresholds between two heights, which all give the same picture. */
interface Stair {
  from: number;
  to: number;
  cost: number;
}

const DATA = [0.9, 1, -0.2, 0.8, 0.7, 0.5, -0.4, -1, -0.9, 0.1, -0.6, 0.9];
/** Without data, these pixels can side with the light run before them or with the dark run after them. */
const TIED = [5, 6];
const LAMBDA = 0.4;
const RHO = 4;
const FIRST_SHOWN = 3;
const NUDGE = 0.02;
const HEIGHTS: Span = [-1.62, 1.15];
const SHEET_HEIGHT = 250;

export class Threshold extends Figure {
  protected readonly about = "Any threshold";
  protected override place = FIRST_SHOWN;
  #eta = 0.5;
  #hasTie = false;

  protected draw(): Drawing {
    const data = DATA.map((value, at) => (this.#hasTie && TIED.includes(at) ? 0 : value));
    const problem = pixelRow(data, LAMBDA);
    const iterates = admmSteps(problem, RHO).map(({ u }) => u);
    const stairsOf = (u: number[]): Stair[] => {
      const heights = [...new Set([-1, 1, ...u].map((value) => snapped(value, 1e-6)))].sort((a, b) => a - b);
      const spans = heights.slice(1).map((to, at) => ({ from: heights[at] ?? -1, to }));
      const pictures = spans.map(({ from, to }) => rounded(u, (from + to) / 2));
      return costs(problem, pictures).map((cost, at) => ({ from: 0, to: 0, ...spans[at], cost }));
    };
    const u = iterates[this.placeIn(iterates)] ?? [];
    const stairs = stairsOf(u);
    const [cost = 0] = costs(problem, [rounded(u, this.#eta)]);
    const levels = stairs.map(({ cost }) => cost);
    const [least, most] = [Math.min(...levels), Math.max(...levels)];
    const tie =
      stairs.length > 1 ? "The grey pixels are tied, so η changes the picture but not its cost." : "";
    return {
      panels: [this.#signal(data, u), this.#staircase(stairs, stairsOf(iterates[FIRST_SHOWN] ?? []), cost)],
      timeline: { last: iterates.length - 1 },
      controls: [
        checkbox(
          "With a tie",
          this.#hasTie,
          this.redrawing((hasTie) => (this.#hasTie = hasTie)),
        ),
      ],
      caption:
        most - least < CLOSED_GAP
          ? [`Every threshold gives F = ${decimals(cost)}.`, tie || "All pixels have reached −1 or 1."]
          : [
              `This threshold gives F = ${decimals(cost)}.`,
              `Others give from ${decimals(least)} to ${decimals(most)}, so this iterate is not yet the optimum.`,
            ],
    };
  }

  #signal(data: number[], u: number[]): TemplateResult {
    const end = data.length - 0.4;
    const sheet = new Sheet([-2.2, end + 1.2], HEIGHTS, SHEET_HEIGHT);
    const eta = handle(sheet, {
      label: "The threshold η",
      at: [end + 0.5, this.#eta],
      value: this.#eta,
      range: [-1, 1],
      text: decimals(this.#eta),
      nudged: (right, up) => [0, this.#eta + NUDGE * (right + up)],
      onMove: this.redrawing(([, eta]) => (this.#eta = snapped(clamped(eta, [NUDGE - 1, 1 - NUDGE]), NUDGE))),
    });
    const level = (height: number): Point[] => [-0.6, end].map((x) => [x, height]);
    return sheet.render(
      "The data (rings), the iterate u, and its rounding",
      [
        [-1, 0, 1].map((height) => [
          sheet.line(level(height), "faint"),
          sheet.text([-0.9, height], decimals(height, 0), "end muted"),
        ]),
        u.map((value, at) => [
          sheet.box([at - 0.36, 0], [at + 0.36, value], "tint u"),
          sheet.line(
            [-0.36, 0.36].map((x) => [at + x, value]),
            "thick u",
          ),
        ]),
        data.map((value, at) => sheet.dot([at, value], "ring", 3)),
        sheet.line(level(this.#eta), "thick held"),
        sheet.text([end + 0.5, this.#eta], "η", "strong held", [0, this.#eta > 0.7 ? 20 : -20]),
        rounded(u, this.#eta).map((value, at) => sheet.pixel([at, -1.35], 18, [value])),
      ],
      [eta],
    );
  }

  /** The `early` stairs stay in view, to compare with and to keep the scale still. */
  #staircase(stairs: Stair[], early: Stair[], cost: number): TemplateResult {
    const levels = [...early, ...stairs].map(({ cost }) => cost);
    const [least, most] = [Math.floor(Math.min(...levels) - 0.3), Math.ceil(Math.max(...levels))];
    const sheet = new Sheet(
      [least - 0.06 * (most - least), most + 0.08 * (most - least)],
      HEIGHTS,
      SHEET_HEIGHT,
    );
    const outline = (stairs: Stair[]): Point[] =>
      stairs.flatMap(({ from, to, cost }) => [from, to].map((eta) => [cost, eta]));
    const mean = stairs.reduce((sum, { from, to, cost }) => sum + ((to - from) / 2) * cost, 0);
    const upright = (x: number): Point[] => [-1, 1].map((eta) => [x, eta]);
    return sheet.render("F of the rounding, for every η", [
      Array.from({ length: most - least + 1 }, (_, at) =>
        sheet.text([least + at, -1], String(least + at), "muted", [0, 13]),
      ),
      sheet.box([least, -1], [most, 1], "outline faint"),
      sheet.line(outline(early), "faint"),
      sheet.text(
        [most, -0.85],
        stairs.length < early.length ? `grey: step ${FIRST_SHOWN}` : "",
        "end muted small",
        [-4, 0],
      ),
      sheet.line(upright(mean), "dashed bound"),
      sheet.text([(least + most) / 2, -1.42], `dashed: their mean, K(u) = ${decimals(mean)}`, "bound"),
      sheet.line(
        [least, most].map((x) => [x, this.#eta]),
        "held",
      ),
      sheet.line(outline(stairs), "thick cost"),
      sheet.dot([cost, this.#eta], "cost", 5),
    ]);
  }
}

function rounded(u: number[], eta: number): number[] {
  // A tie at exactly η must not be broken by the solver's rounding errors.
  return u.map((value) => (value > eta + 1e-9 ? 1 : -1));
}
