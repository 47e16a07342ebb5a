// "Best λ": tries a range of values, as the paper does, and keeps the curve.
import { html, nothing } from "lit";
import { guard } from "lit/directives/guard.js";
import type { Part } from "./controls.js";
import type { Chart } from "./plot.js";
import { rounded } from "./words.js";

export interface Search {
  /** What is made least. */
  measure: string;
  range: [number, number];
  errorAt(lambda: number): Promise<number | null>;
}

const COARSE_TRIALS = 11;
const REFINEMENTS = 2;

export class Sweep {
  best: number | undefined;
  isRunning = false;
  /** What the curve does not say about `best`. */
  remark = "";
  #measure = "";
  #curve: [lambda: number, error: number][] = [];
  #epoch = 0;

  clear(): void {
    this.#epoch++;
    [this.best, this.isRunning, this.remark, this.#curve] = [undefined, false, "", []];
  }

  /** Gives undefined if it was cleared on the way. */
  async search(
    { measure, range: [least, most], errorAt }: Search,
    changed: () => void,
  ): Promise<number | undefined> {
    this.clear();
    const epoch = this.#epoch;
    [this.isRunning, this.#measure] = [true, measure];
    let ratio = (most / least) ** (1 / (COARSE_TRIALS - 1));
    let lambdas = Array.from({ length: COARSE_TRIALS }, (_, at) => least * ratio ** at);
    try {
      for (let round = 0; round <= REFINEMENTS; round++) {
        for (const lambda of lambdas.map(rounded)) {
          changed();
          const error = (await errorAt(lambda)) ?? Number.NaN;
          if (epoch !== this.#epoch) return undefined;
          this.#curve = [...this.#curve, [lambda, error] as [number, number]].sort((a, b) => a[0] - b[0]);
        }
        ratio = Math.sqrt(ratio);
        lambdas = [this.#least / ratio, this.#least * ratio];
      }
      this.best = this.#least;
      if (this.best <= least)
        this.remark =
          "The error falls all the way to the smallest λ tried, so smoothing does not help these data.";
      return this.best;
    } finally {
      if (epoch === this.#epoch) this.isRunning = false;
      changed();
    }
  }

  render(lambda: number): Part {
    const remark = this.remark ? html`<p class="hint">${this.remark}</p>` : nothing;
    if (this.#curve.length === 0) return remark;
    const chart = (): Chart => ({
      title: this.#measure,
      xLabel: "λ",
      logX: true,
      x: this.#curve.map(([lambda]) => lambda),
      series: [{ label: "error", hue: 0, values: this.#curve.map(([, error]) => error) }],
    });
    return html`<denoiser-plot .chart=${guard([this.#curve], chart)} .marker=${lambda}></denoiser-plot>${remark}`;
  }

  /** Where several tie, as on clean data, the middle one is the safest. */
  get #least(): number {
    const error = Math.min(...this.#curve.map(([, error]) => error));
    const ties = this.#curve.filter((point) => point[1] === error);
    return (ties[Math.floor(ties.length / 2)] ?? this.#curve[0])?.[0] ?? 1;
  }
}
