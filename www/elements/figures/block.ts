// Algorithm 3's block for one edge between two directions. Its eigenvalues show when L is the true product.
import { html, type TemplateResult } from "lit";
import { decimals, pair } from "../../state/words.js";
import { whole } from "../../worker/modules.js";
import { type Drawing, Figure } from "./figure.js";
import { handle, snapped } from "./handle.js";
import { circle, clamped, direction, type Point, plus, Sheet } from "./sheet.js";
import { admmSteps, nodesOf } from "./solve.js";

interface Edge {
  ends: number[][];
  l: number;
}

const DATA = [direction(0.15), direction(2)];
const RHO = 4;
const NAMES = ["x₁", "x₂"];
const STYLES = ["x", "u"];
const NUDGE = 0.05;
/** A smaller eigenvalue is written as 0.00. */
const ZERO = 0.005;
const SHEET = new Sheet([-1.45, 1.45], [-1.95, 1.25], undefined, 270);
/** The height of the line that L moves on. */
const L_LINE = -1.5;

export class Block extends Figure {
  protected readonly about = "The block of Algorithm 3";
  protected override readonly module = "whole";
  /** What the reader has set. It is on show until the timeline is used. */
  #byHand: Edge | undefined = {
    ends: [
      [0.6, 0.1],
      [-0.1, 0.6],
    ],
    l: 0.3,
  };
  #steps: Edge[] | undefined;

  protected override seek(place: number): void {
    this.#byHand = undefined;
    super.seek(place);
  }

  protected draw(): Drawing {
    this.#steps ??= solversSteps();
    const byHand = this.isForPaper ? undefined : this.#byHand;
    const edge = byHand ?? (this.#steps[this.placeIn(this.#steps)] as Edge);
    const rows = blockOf(edge);
    const eigenvalues = [...whole.eigenvalues(Float64Array.from(rows.flat()))];
    return {
      panels: [this.#disc(edge), matrix(rows), bars(eigenvalues)],
      timeline: { last: this.#steps.length - 1, label: byHand && "by hand" },
      controls: [],
      caption: captionOf(eigenvalues, byHand !== undefined),
    };
  }

  #disc(edge: Edge): TemplateResult {
    const { ends, l } = edge;
    const [first = [], second = []] = ends;
    const product = first.reduce((sum, value, at) => sum + value * (second[at] ?? 0), 0);
    // The block is semidefinite exactly if L is at most this far from the product.
    const slack = ends.reduce((slack, end) => slack * Math.sqrt(Math.max(0, 1 - Math.hypot(...end) ** 2)), 1);
    const change = (changes: Partial<Edge>): void => {
      this.pause();
      this.place = 0;
      this.#byHand = { ...edge, ...changes };
    };
    const endHandle = (end: Point, at: number): TemplateResult =>
      handle(SHEET, {
        label: `The vector ${NAMES[at]}`,
        at: end,
        value: end[0] ?? 0,
        range: [-1, 1],
        text: pair(end),
        nudged: (right, up) => plus(end, [right, up], NUDGE),
        onMove: (to) =>
          change({
            ends: ends.with(
              at,
              to.map((value) => value / Math.max(1, Math.hypot(...to))),
            ),
          }),
      });
    const lHandle = handle(SHEET, {
      label: "The variable L",
      at: [l, L_LINE],
      value: l,
      range: [-1, 1],
      text: decimals(l),
      nudged: (right, up) => [l + NUDGE * (right + up), 0],
      onMove([to]) {
        // The ends of the band catch L, since that is where the rank drops.
        const end = [product - slack, product + slack].find((end) => Math.abs(end - to) <= NUDGE / 2 + 1e-9);
        change({ l: end ?? snapped(clamped(to), NUDGE / 5) });
      },
    });
    return SHEET.render(
      "Two neighbours, and L",
      [
        SHEET.area(circle([0, 0], 1), "outline well"),
        DATA.map((y, at) => [
          SHEET.dot(y, "ring"),
          SHEET.text(plus([0, 0], y, 1.17), `y${"₁₂"[at]}`, "muted"),
        ]),
        ends.map((end, at) => [
          SHEET.arrow([0, 0], end, STYLES[at] ?? ""),
          SHEET.text(end, NAMES[at] ?? "", `strong ${STYLES[at]}`, at ? [-22, 8] : [2, 21]),
        ]),
        SHEET.line(
          [-1, 1].map((x) => [x, L_LINE]),
          "faint",
        ),
        [-1, 1].map((x) => SHEET.text([1.25 * x, L_LINE], decimals(x, 0), "muted")),
        SHEET.box([product - slack, L_LINE - 0.08], [product + slack, L_LINE + 0.08], "tint bound"),
        SHEET.line(
          [-0.16, 0.1].map((up) => [product, L_LINE + up]),
          "thick bound",
        ),
        SHEET.text(
          [clamped(product, [-0.3, 0.3]), L_LINE],
          `⟨x₁, x₂⟩ = ${decimals(product)}, and the band allowed`,
          "bound",
          [0, 28],
        ),
        SHEET.text([l, L_LINE], "L", "strong held", [0, -21]),
      ],
      [ends.map(endHandle), lHandle],
    );
  }
}

/** The solver does not keep L, but its last line gives the block back, as Q = U + Z − the old Z. */
function solversSteps(): Edge[] {
  const steps = admmSteps(
    { model: "stiefel-tikhonov", graph: { kind: "path", length: 2 }, d: 2, lambda: 0.5, data: DATA.flat() },
    RHO,
  );
  const L_ENTRY = 4 * 2 + 3;
  return steps.map(({ x, u, z }, step) => ({
    ends: nodesOf(x, 2),
    l: plus(plus(u, z), steps[step - 1]?.z ?? [], -1)[L_ENTRY] ?? 0,
  }));
}

/** I + Q, row by row. */
function blockOf({ ends: [[a = 0, b = 0] = [], [c = 0, d = 0] = []], l }: Edge): number[][] {
  return [
    [1, 0, a, c],
    [0, 1, b, d],
    [a, b, 1, l],
    [c, d, l, 1],
  ];
}

function captionOf(eigenvalues: number[], isByHand: boolean): Drawing["caption"] {
  if (eigenvalues.some((value) => value < -ZERO))
    return [
      "An eigenvalue is negative, so this block is not allowed.",
      isByHand ? "Bring L back into the band." : "The solver overshoots on its way, and Z pulls it back.",
    ];
  const rank = eigenvalues.filter((value) => value > ZERO).length;
  return rank === 2
    ? [
        "The rank is 2, the least that it can be.",
        "Both vectors are on the circle, and L is their true product.",
      ]
    : [
        `The block is allowed, and its rank is ${rank}.`,
        "Rank 2 needs both vectors on the circle, and L equal to their product.",
      ];
}

function matrix(rows: number[][]): TemplateResult {
  const styleOf = (row: number, column: number): string =>
    row === column || Math.max(row, column) < 2
      ? "muted"
      : Math.min(row, column) === 2
        ? "held"
        : (STYLES[Math.max(row, column) - 2] ?? "");
  const cells = rows.flatMap((values, row) =>
    values.map((value, column) => {
      const style = styleOf(row, column);
      return html`<span class=${style}>${decimals(value, style === "muted" ? 0 : 2)}</span>`;
    }),
  );
  return html`<figure class="block"><figcaption>The block I + Q</figcaption><div>${cells}</div></figure>`;
}

function bars(eigenvalues: number[]): TemplateResult {
  const sheet = new Sheet([-0.7, 3.7], [-1.3, 3.4], 300, 190);
  return sheet.render("Its eigenvalues", [
    sheet.line(
      [-0.6, 3.6].map((x) => [x, 0]),
      "faint",
    ),
    eigenvalues.map((value, at) => [
      sheet.box([at - 0.3, 0], [at + 0.3, value], value < -ZERO ? "solid gap" : "solid bound"),
      sheet.text([at, Math.max(0, value)], decimals(value), Math.abs(value) < ZERO ? "strong" : "", [0, -10]),
    ]),
  ]);
}
