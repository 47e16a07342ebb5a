// ADMM on a few colour pixels. Each leaves a trace from the centre of the cube to a corner.
import { svg, type TemplateResult } from "lit";
import { cubeEdges, projected } from "../controls/cube.js";
import { dial } from "./dial.js";
import { type Drawing, Figure } from "./figure.js";
import { colourOf, type Point, Sheet } from "./sheet.js";
import { admmSteps, corners, nodesOf, pixelRow, type Step } from "./solve.js";

/** Three red pixels, of which noise has made the second yellowish, then a blue one and two cyan ones. */
const DATA = [
  [1, -1, -0.3],
  [0.3, 0.2, -1],
  [0.9, -1, -1],
  [-0.5, -1, 1],
  [-1, 0.5, 0.3],
  [-0.3, 1, 1],
];
const PROBLEM = pixelRow(DATA.flat(), 0.2, 3);
const RHO = 4;
const CUBE = new Sheet([-1.75, 1.75], [-1.6, 1.6]);
const ROWS = new Sheet([-1.5, DATA.length - 0.4], [-4.6, 0.9], 274);
const SWATCH = 34;

export class AdmmCube extends Figure {
  protected readonly about = "ADMM in the cube";
  protected override place = 4;
  #degrees = 30;

  protected draw(): Drawing {
    const steps = admmSteps(PROBLEM, RHO);
    const past = steps.slice(0, this.placeIn(steps) + 1);
    const now = past.at(-1) as Step;
    const onWalls = now.u.filter((value) => Math.abs(value) > 1 - 1e-9).length;
    return {
      panels: [this.#cube(past, steps.at(-1) as Step), rows(now)],
      timeline: { last: steps.length - 1 },
      controls: [
        dial(
          { label: "Turn the cube", value: this.#degrees, range: [-180, 180], step: 1 },
          this.redrawing((degrees) => (this.#degrees = degrees)),
        ),
      ],
      caption:
        onWalls === now.u.length
          ? ["Every pixel is in a corner.", "The second has followed its neighbours, against its own data."]
          : [
              `${onWalls} of the ${now.u.length} channels have reached a wall.`,
              "A pixel that meets a wall slides along it.",
            ],
    };
  }

  #cube(past: Step[], end: Step): TemplateResult {
    const seen = (point: Point): Point => {
      const [right, down] = projected(point, (this.#degrees * Math.PI) / 180);
      return [right, -down];
    };
    const inColour = (colour: Point, marks: unknown): unknown =>
      svg`<g .style=${`--own: ${colourOf(colour)}`}>${marks}</g>`;
    const traces = nodesOf(end.u, 3).map((corner, node) => ({
      corner,
      trace: past.map(({ u }) => seen(u.slice(3 * node, 3 * node + 3))),
    }));
    return CUBE.render("The traces of u in the cube of colours", [
      cubeEdges().map((edge) => CUBE.line(edge.map(seen), "faint")),
      corners(3).map((corner) => CUBE.pixel(seen(corner), 11, corner)),
      traces.map(({ corner, trace }) => [
        CUBE.line(trace, "casing"),
        inColour(corner, CUBE.line(trace, "thick")),
      ]),
      traces.map(({ corner, trace }, node) => [
        inColour(corner, CUBE.dot(trace.at(-1) ?? [], "cased", 6)),
        CUBE.text(trace.at(-1) ?? [], String(node + 1), "strong", [12 * ((node % 3) - 1), -15]),
      ]),
    ]);
  }
}

function rows({ x, u, z }: Step): TemplateResult {
  const y = DATA.flat();
  return ROWS.render("The six pixels. Grey is zero.", [
    DATA.map((_, node) => ROWS.text([node, 0.65], String(node + 1), "muted")),
    Object.entries({ y, x, u, z }).map(([name, field], row) => [
      ROWS.text([-1, -1.25 * row], name, `strong ${name}`),
      nodesOf(field, 3).map((colour, node) => ROWS.pixel([node, -1.25 * row], SWATCH, colour)),
    ]),
  ]);
}
