// Two pixels in a square. With the linear data term the relaxed minimum is a corner, and with the squared one it is not.
import { svg, type TemplateResult } from "lit";
import { decimals, pair } from "../../state/words.js";
import { segmented } from "../controls/controls.js";
import { dial } from "./dial.js";
import { type Drawing, Figure } from "./figure.js";
import { CLOSED_GAP, gauge } from "./gauge.js";
import { handle, snapped } from "./handle.js";
import { circle, clamped, type Point, plus, Sheet } from "./sheet.js";
import { admmSteps, corners, costs, pixelRow, solved } from "./solve.js";

type Term = "squared" | "linear";

const CORNERS = corners(2);
const NUDGE = 0.05;
/** The heights of the level lines above the minimum. */
const LEVELS = Array.from({ length: 14 }, (_, at) => 0.06 + 0.25 * at);
const SHEET = new Sheet([-1.42, 1.42], [-1.38, 1.38]);

export class TwoPixels extends Figure {
  protected readonly about = "Two pixels in a square";
  #y = [0.9, -0.3];
  #lambda = 0.2;
  #term: Term = "squared";

  protected draw(): Drawing {
    const problem = pixelRow(this.#y, this.#lambda);
    const best = solved(problem);
    const cornerCosts = costs(problem, CORNERS);
    // With ρ = 1, the first step of ADMM minimises the squared form of F in the square.
    const inside = admmSteps(problem, 1)[1]?.u ?? [];
    const minima = {
      squared: { point: inside, value: costs(problem, [inside])[0] ?? 0 },
      linear: { point: [...best.solution], value: best.lowerBound },
    };
    const panels = (term: Term): TemplateResult[] => [
      this.#square(term, minima[term], cornerCosts),
      gauge({
        title: "Costs",
        span: [0, Math.max(2, best.objective)],
        cost: ["the best corner", best.objective],
        bound: ["the relaxed minimum", minima[term].value],
        others: cornerCosts,
      }),
    ];
    const term = this.isForPaper ? "linear" : this.#term;
    const { point, value } = minima[term];
    const gap = best.objective - value;
    return {
      panels: this.isForPaper ? [panels("squared")[0], panels("linear")] : panels(term),
      controls: [
        segmented<Term>(
          "Data term",
          { squared: "Squared", linear: "Linear" },
          term,
          this.redrawing((term) => (this.#term = term)),
        ),
        dial(
          { label: "Smoothing λ", value: this.#lambda, range: [0, 1], step: 0.01 },
          this.redrawing((lambda) => (this.#lambda = lambda)),
        ),
      ],
      caption:
        gap < CLOSED_GAP
          ? [
              `The relaxed minimum is the corner ${pair(best.solution)}.`,
              "Nothing in the square is cheaper, so no other corner is.",
            ]
          : [
              `The relaxed minimum ${pair(point)} is not a corner.`,
              `It costs ${decimals(gap)} less than any real picture, so it cannot prove one of them best.`,
            ],
    };
  }

  #square(term: Term, minimum: { point: Point; value: number }, cornerCosts: number[]): TemplateResult {
    const least = Math.min(...cornerCosts);
    const corner = ([first = 0, second = 0]: Point, at: number): unknown[] => {
      const cost = cornerCosts[at] ?? 0;
      const style = cost - least < 1e-9 ? "strong cost" : "";
      return [
        SHEET.dot([first, second], style || "faint"),
        [first, second].map((value, at) =>
          SHEET.pixel([first + 0.14 * (at - 0.5), 1.2 * second], 14, [value]),
        ),
        SHEET.text(
          [0.8 * first, 1.2 * second],
          `F = ${decimals(cost)}`,
          `${first > 0 ? "end" : "start"} ${style}`,
        ),
      ];
    };
    const y = handle(SHEET, {
      label: "The data y",
      at: this.#y,
      value: this.#y[0] ?? 0,
      range: [-1, 1],
      text: pair(this.#y),
      nudged: (right, up) => plus(this.#y, [right, up], NUDGE),
      onMove: this.redrawing((to) => (this.#y = to.map((value) => snapped(clamped(value), NUDGE)))),
    });
    return SHEET.render(
      `With the ${term} data term`,
      [
        [1, -1].map((side) => this.#levelLines(term, minimum.value, side)),
        SHEET.box([-1, -1], [1, 1], "outline"),
        CORNERS.map(corner),
        SHEET.text([0, -1], "x₁", "muted", [0, 12]),
        SHEET.text([-1, 0], "x₂", "muted", [-13, 0]),
        SHEET.dot(minimum.point, "bound", 6),
        SHEET.text(this.#y, "y", "strong held", [17, -12]),
      ],
      [y],
    );
  }

  /**
   * On either `side` of the diagonal, λ|x₁ − x₂| is linear, and merely shifts the data. So there the level lines are
   * circles around the shifted data, or straight lines across their direction.
   */
  #levelLines(term: Term, least: number, side: number): unknown {
    const shifted = plus(this.#y, [-side, side], this.#lambda);
    const [length, dataSquared] = [Math.hypot(...shifted), Math.hypot(...this.#y) ** 2];
    const below = (level: number): Point[] => {
      if (term === "squared")
        return circle(shifted, Math.sqrt(Math.max(0, 2 * level - dataSquared + length ** 2)));
      const FAR = 9;
      const [along = 1, across = 0] = length > 0 ? shifted.map((value) => value / length) : [];
      const edge = clamped((1 + dataSquared / 2 - level) / length, [-FAR, FAR]);
      return [edge, FAR, FAR, edge].map((forward, at) =>
        plus([forward * along, forward * across], [-across, along], at < 2 ? FAR : -FAR),
      );
    };
    const half = [-1, 1, side].map((x, at) => SHEET.at([x, at < 2 ? x : -side]));
    const id = `${term}${side}`;
    return svg`<clipPath id=${id}><polygon points=${half.join(" ")} /></clipPath>
      <g clip-path="url(#${id})">${LEVELS.map((above) => SHEET.area(below(least + above), "level bound"))}</g>`;
  }
}
