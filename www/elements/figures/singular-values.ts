// Frames in the plane. Each iterate maps the circle to an ellipse, whose half-axes are its singular values.
import type { TemplateResult } from "lit";
import { counted, decimals } from "../../state/words.js";
import { whole } from "../../worker/modules.js";
import { dial } from "./dial.js";
import { type Drawing, Figure } from "./figure.js";
import { circle, type Point, plus, Sheet } from "./sheet.js";
import { admmSteps, nodesOf } from "./solve.js";

/** Noisy frames, column by column, with a jump after the second. */
const DATA = [
  [1.1, 0.3, 0.1, 0.6],
  [0.7, 0.1, -0.4, 1.1],
  [0.2, 1.1, -0.6, 0.5],
  [0.3, 0.6, -1.2, -0.1],
];
const RHO = 6;
/** A smaller singular value is written as 0.99. */
const FULL = 0.995;
const FRAMES = new Sheet([-2.5, 2.5], [-2.35, 2.35]);
const CENTRES = [-1.2, 1.2, 1.2, 1.2, -1.2, -1.2, 1.2, -1.2];

export class SingularValues extends Figure {
  protected readonly about = "Singular values rise to 1";
  protected override readonly module = "whole";
  protected override place = 4;
  #lambda = 0.2;

  protected draw(): Drawing {
    const graph = { kind: "path", length: DATA.length } as const;
    const problem = {
      model: "stiefel-tv",
      graph,
      d: 2,
      k: 2,
      lambda: this.#lambda,
      data: DATA.flat(),
    } as const;
    const iterates = admmSteps(problem, RHO).map(({ u }) => nodesOf(u, 4));
    const history = iterates.map((frames) => frames.flatMap(singularValues));
    const step = this.placeIn(iterates);
    const values = history[step] ?? [];
    const short = values.filter((value) => value < FULL).length;
    const least = `The least is ${decimals(Math.min(...values))}.`;
    return {
      panels: [ellipses(iterates[step] ?? []), traces(history, step)],
      timeline: { last: iterates.length - 1 },
      controls: [
        dial(
          { label: "Smoothing λ", value: this.#lambda, range: [0, 1], step: 0.05 },
          this.redrawing((lambda) => (this.#lambda = lambda)),
        ),
      ],
      caption:
        short === 0
          ? ["All singular values are 1.", "Each ellipse has become the circle, so each matrix is a frame."]
          : step === iterates.length - 1
            ? [`Not tight: the run ends with ${counted(short, "singular value")} below 1.`, least]
            : [`${values.length - short} of the ${values.length} singular values have reached 1.`, least],
    };
  }
}

/** They are the roots of the eigenvalues of XᵀX. */
function singularValues([a = 0, b = 0, c = 0, d = 0]: Point): number[] {
  const gram = Float64Array.of(a * a + b * b, a * c + b * d, a * c + b * d, c * c + d * d);
  return [...whole.eigenvalues(gram)].map((value) => Math.sqrt(Math.max(0, value)));
}

function ellipses(frames: number[][]): TemplateResult {
  const node = (centre: Point, at: number): unknown[] => {
    const [first = [], second = []] = nodesOf(frames[at] ?? [], 2);
    const image = circle([0, 0], 1).map(([x = 0, y = 0]) => plus(plus(centre, first, x), second, y));
    return [
      FRAMES.area(circle(centre, 1), "outline well"),
      FRAMES.area(image, "tint outline bound"),
      [first, second].map((column, at) => FRAMES.arrow(centre, plus(centre, column), at ? "u" : "x")),
      FRAMES.text(plus(centre, [-1, 0.95]), String(at + 1), "muted"),
    ];
  };
  return FRAMES.render("Four neighbours, of two columns each", nodesOf(CENTRES, 2).map(node));
}

function traces(history: number[][], step: number): TemplateResult {
  const last = history.length - 1;
  const along = (step: number): number => step / last;
  const sheet = new Sheet([-0.12, 1.06], [-0.16, 1.08], FRAMES.height);
  const trace = (value: number, at: number): unknown[] => [
    sheet.line(
      history.map((values, step) => [along(step), values[at] ?? 0]),
      "faint",
    ),
    sheet.line(
      history.slice(0, step + 1).map((values, step) => [along(step), values[at] ?? 0]),
      "bound",
    ),
    sheet.dot([along(step), value], "bound", 3),
  ];
  return sheet.render("Their singular values, step by step", [
    [0, 1].map((level) => [
      sheet.line(
        [0, 1].map((x) => [x, level]),
        "faint dashed",
      ),
      sheet.text([0, level], String(level), "end muted", [-8, 0]),
    ]),
    [0, last].map((step) => sheet.text([along(step), 0], String(step), "muted", [0, 14])),
    (history[step] ?? []).map(trace),
  ]);
}
