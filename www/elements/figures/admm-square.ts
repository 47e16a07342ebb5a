// ADMM on two pixels, line by line, and its routes for a small and a large ρ.
import { html, nothing, type TemplateResult } from "lit";
import { VARIABLES } from "../../state/run.js";
import { counted, pair } from "../../state/words.js";
import { tvLines } from "../controls/lines.js";
import { dial } from "./dial.js";
import { type Drawing, Figure } from "./figure.js";
import { plus, Sheet } from "./sheet.js";
import { admmSteps, pixelRow, type Step } from "./solve.js";

/** The variables after `line` lines of a step. */
type Moment = Step & { step: number; line: number };

const Y = [0.9, -0.6];
const PROBLEM = pixelRow(Y, 0.2);
const RHOS = [0.5, 8] as const;
/** It leaves room for the leaps at the smallest ρ. */
const WIDE = new Sheet([-1.2, 2.3], [-2.3, 1.2]);

export class AdmmSquare extends Figure {
  protected readonly about = "ADMM in the square";
  #rho = 1.5;

  protected draw(): Drawing {
    const steps = admmSteps(PROBLEM, this.#rho);
    const moments = steps.flatMap((after, step): Moment[] => {
      const before = steps[step - 1];
      if (!before) return [{ ...after, step, line: 0 }];
      return [{ ...before, x: after.x }, { ...after, z: before.z }, after].map((variables, at) => ({
        ...variables,
        step,
        line: at + 1,
      }));
    });
    const past = moments.slice(0, this.placeIn(moments) + 1);
    const now = past.at(-1) as Moment;
    return {
      panels: [closeUp(moments, past), linesPanel(now), routes()],
      timeline: {
        last: moments.length - 1,
        label: now.line ? `step ${now.step}, line ${now.line}` : "step 0",
        nextLabel: "Next line",
      },
      controls: [
        dial(
          { label: "Penalty ρ", value: this.#rho, range: RHOS, step: 0.1 },
          this.redrawing((rho) => (this.#rho = rho)),
        ),
      ],
      caption:
        past.length === moments.length
          ? [
              `After ${counted(now.step, "step")}, x and u agree at ${pair(now.u)}.`,
              `The walls hold back the force ρz = ${pair(now.z.map((value) => this.#rho * value))}.`,
            ]
          : captionOf(now),
    };
  }
}

function captionOf({ x, u, z, line }: Moment): Drawing["caption"] {
  const isOff = (point: number[]): boolean => point.some((value) => Math.abs(value) > 1e-9);
  if (line === 0) return ["All three start at zero.", "Press Next line."];
  if (line === 1)
    return [
      "x takes a step from u, where the data and the neighbour pull it.",
      isOff(z) ? "The arrow z is taken off that step." : "It knows nothing of the walls.",
    ];
  if (line === 2)
    return isOff(plus(plus(x, z), u, -1))
      ? ["x + z is outside, so u is the nearest point of the square.", ""]
      : ["x + z is inside the square, so u simply follows.", ""];
  return isOff(z)
    ? ["z becomes the piece that was cut off.", "It is the solver's memory of the walls."]
    : ["Nothing was cut off, so z stays zero.", ""];
}

/** The quarter of the square in which it all happens, and as much around it as the run needs. */
function closeUp(run: Moment[], past: Moment[]): TemplateResult {
  const reach =
    0.2 + Math.max(1.3, ...run.flatMap((moment) => [...moment.x, ...arrowOf(moment)[1]].map(Math.abs)));
  const sheet = new Sheet([-0.25, reach], [-reach, 0.25]);
  const now = past.at(-1) as Moment;
  const { x, u, z, line } = now;
  const [foot, tip] = arrowOf(now);
  return sheet.render("The lower right of the square", [
    sheet.box([-0.25, 0.25], [1, -1], "well"),
    sheet.line(
      [
        [1, 0.25],
        [1, -1],
        [-0.25, -1],
      ],
      "thick muted",
    ),
    [sheet.dot([0, 0], "faint", 2), sheet.text([0, 0], "0", "muted", [-10, -8])],
    [sheet.dot(Y, "ring"), sheet.text(Y, "y", "muted", [-11, 8])],
    (["u", "x"] as const).map((name) =>
      sheet.line(
        past.map((moment) => moment[name]),
        `trail ${name}`,
      ),
    ),
    line === 2 ? sheet.line([tip, u], "dashed u") : nothing,
    sheet.arrow(foot, tip, "z"),
    Math.hypot(...z) > 0.01 ? sheet.text(tip, "z", "strong z", [9, 6]) : nothing,
    [sheet.dot(u, "u", 7), sheet.text(u, "u", "strong u", [-13, 11])],
    [sheet.dot(x, "x"), sheet.text(x, "x", "strong x", [10, -12])],
  ]);
}

/** Until the third line the old z is added to x. The new one reaches from u to the same tip. */
function arrowOf({ x, u, z, line }: Moment): [foot: number[], tip: number[]] {
  const foot = line === 3 ? u : x;
  return [foot, plus(foot, z)];
}

function linesPanel(now: Moment): TemplateResult {
  const rows = tvLines("square").map(([formula, gloss], at) => {
    const name = VARIABLES[at] ?? "x";
    return html`<li class=${name} aria-current=${now.line === at + 1 ? "step" : "false"}>
      <span>${formula}</span><span class="hint">${gloss}</span><span class="numbers">${name} = ${pair(now[name])}</span>
    </li>`;
  });
  return html`<figure class="lines"><figcaption>One step</figcaption><ol>${rows}</ol></figure>`;
}

function routes(): TemplateResult {
  const route = (rho: number, at: number): unknown[] => {
    const path = admmSteps(PROBLEM, rho).map(({ x }) => x);
    const style = at ? "x" : "dashed";
    return [
      WIDE.line(path, `trail ${style}`),
      path.map((point) => WIDE.dot(point, at ? "x" : "ring", at ? 2 : 3.5)),
      WIDE.text(
        at ? [0, 0.3] : [2.25, -1.95],
        `ρ = ${rho}: ${counted(path.length - 1, "step")}`,
        at ? "x" : "end",
      ),
    ];
  };
  return WIDE.render("Two routes of x", [WIDE.box([-1, -1], [1, 1], "outline well"), RHOS.map(route)]);
}
