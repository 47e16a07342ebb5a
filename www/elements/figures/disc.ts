// From the circle to the disc. Directions in a row stay on the circle, and around a loop they can be made to shrink.
import type { TemplateResult } from "lit";
import { decimals } from "../../state/words.js";
import { segmented } from "../controls/controls.js";
import { dial } from "./dial.js";
import { type Drawing, Figure } from "./figure.js";
import { CLOSED_GAP, gauge } from "./gauge.js";
import { handle, snapped } from "./handle.js";
import { circle, direction, type Point, plus, Sheet } from "./sheet.js";
import { nodesOf, solved } from "./solve.js";

type Shape = "row" | "loop";

const NODES = 6;
const DEGREE = Math.PI / 180;
const NUDGE_DEGREES = 5;
/** The nodes stand on a ring, in units of their discs' radius. */
const CENTRES = Array.from({ length: NODES }, (_, node) =>
  plus([0, 0], direction((2 * Math.PI * node) / NODES), 2.75),
);
const SHEET = new Sheet([-4.1, 4.1], [-3.75, 3.75]);
/** The solver's own tolerance is far below this, and a shorter arrow is written as 0.99. */
const FULL_LENGTH = 0.995;

export class Disc extends Figure {
  protected readonly about = "From the circle to the disc";
  /** The data turn once on the way around. */
  #degrees = CENTRES.map((_, node) => (360 * node) / NODES);
  #lambda = 1.6;
  #shape: Shape = "row";

  protected draw(): Drawing {
    const shapes: Shape[] = this.isForPaper ? ["row", "loop"] : [this.#shape];
    const solutions = shapes.map((shape) => this.#solved(shape));
    const { answer, arrows, shape } = solutions.at(-1) ?? this.#solved(this.#shape);
    const shortest = Math.min(...arrows.map((arrow) => Math.hypot(...arrow)));
    const gap = answer.objective - answer.lowerBound;
    return {
      panels: [
        solutions.map(({ edges, arrows }) => this.#ring(edges, arrows)),
        gauge({
          title: "Costs",
          span: [0, Math.max(6, answer.objective)],
          cost: ["rounded to the circle", answer.objective],
          bound: ["the relaxed minimum", answer.lowerBound],
        }),
      ],
      controls: [
        segmented<Shape>(
          "Graph",
          { row: "Open row", loop: "Closed loop" },
          shape,
          this.redrawing((shape) => (this.#shape = shape)),
        ),
        dial(
          { label: "Smoothing λ", value: this.#lambda, range: [0, 3], step: 0.05 },
          this.redrawing((lambda) => (this.#lambda = lambda)),
        ),
      ],
      caption:
        shortest > FULL_LENGTH && gap < CLOSED_GAP
          ? ["Tight: every arrow reaches its circle.", "So the answer is proven optimal."]
          : [
              `Not tight: the shortest arrow has length ${decimals(shortest)}.`,
              `The bound still holds, and the rounded answer is at most ${decimals(gap)} above the best.`,
            ],
    };
  }

  #solved(shape: Shape) {
    const edges = CENTRES.map((_, node): [number, number] => [node, (node + 1) % NODES]).slice(
      0,
      shape === "loop" ? NODES : -1,
    );
    const data = this.#degrees.flatMap((degrees) => direction(degrees * DEGREE));
    const answer = solved(
      {
        model: "stiefel-tikhonov",
        graph: { kind: "edges", nodes: NODES, edges },
        d: 2,
        lambda: this.#lambda,
        data,
      },
      { method: "paper", rho: 1 },
    );
    return { shape, edges, answer, arrows: nodesOf(answer.relaxed, 2) };
  }

  #ring(edges: number[][], arrows: Point[]): TemplateResult {
    const dataHandle = (degrees: number, node: number): TemplateResult => {
      const centre = CENTRES[node] ?? [];
      const tip = (degrees: number): Point => plus(centre, direction(degrees * DEGREE));
      return handle(SHEET, {
        label: `The data of node ${node + 1}`,
        at: tip(degrees),
        value: degrees,
        range: [0, 360],
        text: `${degrees}°`,
        nudged: (right, up) => tip(degrees + NUDGE_DEGREES * (right + up)),
        onMove: this.redrawing((to) => {
          const [across = 0, up = 0] = plus(to, centre, -1);
          this.#degrees[node] = (snapped(Math.atan2(up, across) / DEGREE, NUDGE_DEGREES) + 360) % 360;
        }),
      });
    };
    return SHEET.render(
      "The data (rings) and the relaxed minimum",
      [
        edges.map((edge) =>
          SHEET.line(
            edge.map((node) => CENTRES[node] ?? []),
            "thick",
          ),
        ),
        CENTRES.map((centre, node) => [
          SHEET.area(circle(centre, 1), "outline well"),
          SHEET.dot(centre, "bound", 2),
          SHEET.arrow(centre, plus(centre, arrows[node] ?? []), "bound"),
        ]),
      ],
      this.#degrees.map(dataHandle),
    );
  }
}
