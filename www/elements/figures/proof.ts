// Be the proof. The reader drags the flows on the edges until the bound meets the cost of a picture.
import { html, type TemplateResult } from "lit";
import { decimals } from "../../state/words.js";
import { button } from "../controls/controls.js";
import { type Drawing, Figure } from "./figure.js";
import { CLOSED_GAP, gauge } from "./gauge.js";
import { handle, snapped } from "./handle.js";
import { clamped, Sheet } from "./sheet.js";
import { admmSteps, corners, costs, pixelRow, solved } from "./solve.js";

interface Attempt {
  picture: number[];
  /** From each pixel to the next. */
  flows: number[];
}

const DATA = [0.9, 0.7, -0.4, 0.8, -0.9, -0.6, 0.3, -1];
const LAMBDA = 0.5;
const PROBLEM = pixelRow(DATA, LAMBDA);
/** C, the part of F that is the same for every picture. */
const CONSTANT = DATA.reduce((sum, y) => sum + (1 + y * y) / 2, 0);
const START: Attempt = { picture: DATA.map(Math.sign), flows: DATA.slice(1).map(() => 0) };
const NUDGE = 0.1;
const SHEET = new Sheet([-1.25, DATA.length - 0.45], [-3.95, 2.15], 310, 330);
/** The heights of the row of pixels and of a flow of zero, and how high a flow of 1 would be drawn. */
const [PIXELS, NO_FLOW, FLOW_SCALE] = [1.8, -2.6, 1.5];

export class Proof extends Figure {
  protected readonly about = "Be the proof";
  #attempt = START;
  #allCosts: number[] | undefined;

  protected draw(): Drawing {
    const attempt = this.isForPaper ? solversAttempt() : this.#attempt;
    const { picture, flows } = attempt;
    const remainders = DATA.map((y, at) => y - (flows[at] ?? 0) + (flows[at - 1] ?? 0));
    const bound = remainders.reduce((rest, remainder) => rest - Math.abs(remainder), CONSTANT);
    const [cost = 0] = costs(PROBLEM, [picture]);
    this.#allCosts ??= costs(PROBLEM, corners(DATA.length));
    const isBoundBest = Math.min(...this.#allCosts) - bound < CLOSED_GAP;
    return {
      panels: [
        this.#chain(attempt, remainders),
        gauge({
          title: `The costs of the ${this.#allCosts.length} pictures`,
          span: [0, Math.max(6.5, 1.1 * cost)],
          cost: ["this picture", cost],
          bound: ["no picture costs less", bound],
          others: this.#allCosts,
        }),
      ],
      controls: [
        button("Let the solver do it", () => this.#change(solversAttempt())),
        button("Start again", () => this.#change(START)),
      ],
      caption:
        cost - bound < CLOSED_GAP
          ? [
              "Proven optimal.",
              `This picture costs ${decimals(cost)}, and the flows show that none costs less.`,
            ]
          : [
              `The gap is ${decimals(cost - bound)}.`,
              isBoundBest
                ? "The bound can rise no further. Now flip pixels to bring the cost down to it."
                : "Drag the flows to shorten the bars, which raises the bound. Press a pixel to flip it.",
            ],
    };
  }

  #change(changes: Partial<Attempt>): void {
    this.#attempt = { ...this.#attempt, ...changes };
    this.requestUpdate();
  }

  #chain({ picture, flows }: Attempt, remainders: number[]): TemplateResult {
    const heightOf = (flow: number): number => NO_FLOW + FLOW_SCALE * flow;
    const flowHandle = (flow: number, at: number): TemplateResult =>
      handle(SHEET, {
        label: `The flow from pixel ${at + 1} to pixel ${at + 2}`,
        at: [at + 0.5, heightOf(flow)],
        value: flow,
        range: [-LAMBDA, LAMBDA],
        text: decimals(flow),
        nudged: (right, up) => [0, heightOf(flow + NUDGE * (right + up))],
        onMove: ([, height]) =>
          this.#change({
            flows: flows.with(
              at,
              snapped(clamped((height - NO_FLOW) / FLOW_SCALE, [-LAMBDA, LAMBDA]), NUDGE),
            ),
          }),
      });
    const pixel = (value: number, at: number): TemplateResult => {
      const [left, top] = SHEET.shares([at, PIXELS]);
      return html`<button class="flip" aria-label="Pixel ${at + 1} is light" aria-pressed=${value > 0}
        .style=${`left: ${100 * left}%; top: ${100 * top}%`} @click=${() => this.#change({ picture: picture.with(at, -value) })}></button>`;
    };
    const side = (height: number, text: string): unknown => SHEET.text([-0.55, height], text, "end muted");
    return SHEET.render(
      "What the flows leave of the data (rings)",
      [
        [side(PIXELS, "x"), side(1, "1"), side(0, "0"), side(-1, "−1")],
        SHEET.line(
          [-0.45, DATA.length - 0.55].map((x) => [x, 0]),
          "faint",
        ),
        remainders.map((remainder, at) => SHEET.box([at - 0.22, 0], [at + 0.22, remainder], "solid bound")),
        DATA.map((y, at) => SHEET.dot([at, y], "ring")),
        SHEET.text([0, heightOf(LAMBDA)], "λ →", "end muted"),
        SHEET.text([0, NO_FLOW], "flow", "end muted"),
        SHEET.text([0, heightOf(-LAMBDA)], "λ ←", "end muted"),
        flows.map((flow, at) => [
          SHEET.line(
            [-LAMBDA, LAMBDA].map((end) => [at + 0.5, heightOf(end)]),
            "thick faint",
          ),
          SHEET.line(
            [0, flow].map((end) => [at + 0.5, heightOf(end)]),
            "thick held",
          ),
          SHEET.arrow([at + 0.5 - 0.55 * flow, 0], [at + 0.5 + 0.55 * flow, 0], "held"),
          SHEET.text([at + 0.5, -3.75], decimals(flow), "muted small"),
        ]),
      ],
      [picture.map(pixel), flows.map(flowHandle)],
    );
  }
}

/** With ρ = 1, what the first prox takes from a pixel is its net outflow. Along a row, those add up to the flows. */
function solversAttempt(): Attempt {
  const smoothed = admmSteps(PROBLEM, 1)[1]?.x ?? [];
  let flow = 0;
  const flows = START.flows.map((_, at) => {
    flow += (DATA[at] ?? 0) - (smoothed[at] ?? 0);
    return flow;
  });
  return { picture: [...solved(PROBLEM).solution], flows };
}
