// The relaxation against three filters on the paper's code, each at every strength that is worth trying.
// This is the one figure that is too large for the page's thread, so it borrows the labs' worker.
import { html, nothing, type TemplateResult } from "lit";
import { Engine } from "../../state/engine.js";
import { toPicture } from "../../state/qr/fields.js";
import { counted, sentence } from "../../state/words.js";
import { solvers } from "../../worker/modules.js";
import { button } from "../controls/controls.js";
import { followSight, whileConnected } from "../lab/lifetime.js";
import { painted, putPicture } from "../qr/paint.js";
import { dial } from "./dial.js";
import { type Drawing, Figure, type Surroundings } from "./figure.js";
import { handle } from "./handle.js";
import { clamped, Sheet } from "./sheet.js";

interface Trial {
  /** For each pixel, whether any of its channels is wrong. */
  isWrong: Uint8Array;
  wrong: number;
}

/** All that has been worked out for one noise. */
interface Contest {
  noise: number;
  seed: number;
  truth: Float64Array;
  noisy: Float64Array;
  /** Rival by rival, for the strengths that have been tried so far. */
  trials: Trial[][];
  failure?: string;
}

const LAMBDAS = [0.2, 0.35, 0.5, 0.65, 0.8, 1, 1.2, 1.5, 1.8, 2.2];
/** Each one's best strength lies within its list, for all the noise that the slider allows. */
const RIVALS = [
  { name: "median", title: "Median", symbol: "radius", strengths: [0, 1, 2, 3, 4, 5, 6] },
  {
    name: "gaussian",
    title: "Gaussian",
    symbol: "width",
    strengths: [0.4, 0.6, 0.8, 1, 1.2, 1.5, 1.8, 2.1, 2.5, 3],
  },
  { name: "chambolle", title: "Chambolle's TV", symbol: "λ", strengths: LAMBDAS },
  { name: "relaxation", title: "The relaxation", symbol: "λ", strengths: LAMBDAS },
];
/** The paper's code and its noise. */
const [MODULES, MODULE_SIZE, NOISE] = [20, 10, 0.7];
const SIZE = { width: MODULES * MODULE_SIZE, height: MODULES * MODULE_SIZE };
/** How dark the right pixels are drawn, so that the wrong ones stand out. */
const DIMMED = 0.3;

export class Rivals extends Figure {
  protected readonly about = "The relaxation and its rivals";
  #noise = NOISE;
  #seed = 1;
  /** The strengths that the reader has chosen, by their places in the lists. The others are at their best. */
  #chosen: (number | undefined)[] = [];
  #contest: Contest | undefined;
  #running: { abort: AbortController; ended: Promise<void> } | undefined;
  readonly #engine = new Engine({ ...this.surroundings, whenShown: () => undefined });

  constructor(surroundings: Surroundings) {
    super(surroundings);
    whileConnected(this, (signal) => {
      followSight(this, (isInSight) => isInSight && this.readyForPrinting(), signal);
      signal.addEventListener("abort", () => this.#abandon());
    });
  }

  override async readyForPrinting(): Promise<void> {
    await super.readyForPrinting();
    await this.updateComplete;
    if (this.#contest) await this.#run(this.#contest);
  }

  protected draw(): Drawing {
    const contest = this.#currentContest();
    const places = contest.trials.map((trials, at) => {
      const counts = trials.map(({ wrong }) => wrong);
      return Math.min(this.#chosen[at] ?? counts.indexOf(Math.min(...counts)), trials.length - 1);
    });
    const noisy = html`<figure class="rival"><figcaption>Noisy</figcaption>
      <canvas role="img" aria-label="The noisy code" ${painted([contest], (canvas) => putPicture(canvas, toPicture(contest.noisy, SIZE)))}></canvas>
      <p class="hint">The others show their wrong pixels in white. Below each is their number at every strength.</p>
    </figure>`;
    return {
      panels: [
        html`<div class="rivals">${noisy}${places.map((place, at) => this.#rival(contest, at, place))}</div>`,
      ],
      controls: [
        dial({ label: "Noise σ", value: this.#noise, range: [0.4, 1.5], step: 0.1 }, (noise) =>
          this.#restart(noise, this.#seed),
        ),
        button("New code", () => this.#restart(this.#noise, this.#seed + 1)),
      ],
      caption: captionOf(contest),
    };
  }

  #currentContest(): Contest {
    const [noise, seed] = [this.#noise, this.#seed];
    if (this.#contest?.noise !== noise || this.#contest.seed !== seed) {
      const code = solvers.render(solvers.randomModules(MODULES, seed), MODULE_SIZE, 0);
      const [truth, noisy] = [solvers.noisyField(code, 0, 0, seed), solvers.noisyField(code, noise, 0, seed)];
      this.#contest = { noise, seed, truth, noisy, trials: RIVALS.map(() => []) };
    }
    return this.#contest;
  }

  #restart(noise: number, seed: number): void {
    this.#abandon();
    [this.#noise, this.#seed, this.#chosen] = [noise, seed, []];
    this.#run(this.#currentContest());
    this.requestUpdate();
  }

  #abandon(): void {
    this.#running?.abort.abort();
    this.#running = undefined;
  }

  /** Goes on from the trials that there are. */
  #run(contest: Contest): Promise<void> {
    const tryAll = async (signal: AbortSignal): Promise<void> => {
      const work = this.#engine.helper(signal);
      for (const [at, { name, strengths }] of RIVALS.entries())
        for (const strength of strengths.slice(contest.trials[at]?.length)) {
          const restored = await work.whole.restoreByRival(name, strength, contest.noisy, SIZE.width);
          contest.trials[at]?.push(trialOf(restored, contest.truth));
          this.requestUpdate();
        }
    };
    if (!this.#running) {
      const abort = new AbortController();
      const fail = (error: unknown): void => {
        if (!abort.signal.aborted) contest.failure = sentence(error);
        this.requestUpdate();
      };
      // The worker ends with the signal.
      this.#running = {
        abort,
        ended: tryAll(abort.signal)
          .catch(fail)
          .then(() => abort.abort()),
      };
    }
    return this.#running.ended;
  }

  #rival({ trials: all, truth }: Contest, at: number, place: number): TemplateResult {
    const { title, symbol, strengths } = RIVALS[at] as (typeof RIVALS)[number];
    const trials = all[at] ?? [];
    const trial = trials[place];
    const last = strengths.length - 1;
    // All four have the same logarithmic scale, which reaches up to all the pixels.
    const least = Math.max(1, Math.min(100, ...all.flat().map(({ wrong }) => wrong)));
    const sheet = new Sheet([-0.1 * last, 1.1 * last], [Math.log10(least) - 0.4, 4.6], 130, 150);
    const curve = trials.map(({ wrong }, place) => [place, Math.log10(Math.max(1, wrong))]);
    const setting = trial ? `${symbol} ${strengths[place]}` : "";
    const strength = handle(sheet, {
      label: `The strength of ${title}`,
      at: curve[place] ?? [],
      value: strengths[place] ?? 0,
      range: [strengths[0] ?? 0, strengths[last] ?? 0],
      text: `${setting}, ${counted(trial?.wrong ?? 0, "wrong pixel")}`,
      nudged: (right, up) => [place + right + up, 0],
      onMove: this.redrawing(([to]) => (this.#chosen[at] = Math.round(clamped(to, [0, last])))),
    });
    const paint = (canvas: HTMLCanvasElement): void => {
      const shown = truth.map((value, at) =>
        !trial ? 0 : trial.isWrong[Math.floor(at / 3)] ? 1 : DIMMED * (value + 1) - 1,
      );
      putPicture(canvas, toPicture(shown, SIZE));
    };
    const grid = [10, 100, 1000, 10_000]
      .filter((count) => count >= least)
      .map((count) => [
        sheet.line(
          [0, last].map((x) => [x, Math.log10(count)]),
          "faint",
        ),
        sheet.text([last, Math.log10(count)], String(count), "end muted small", [0, 7]),
      ]);
    return html`<figure class="rival"><figcaption>${title}</figcaption>
      <canvas role="img" aria-label="The wrong pixels of ${title}" ${painted([truth, trial], paint)}></canvas>
      ${sheet.render(
        html`${trial ? counted(trial.wrong, "pixel").replace(/pixels?/, "wrong") : "…"} <span>${setting}</span>`,
        [grid, sheet.line(curve, "thick cost")],
        [trial ? strength : nothing],
      )}
    </figure>`;
  }
}

function trialOf(restored: Float64Array, truth: Float64Array): Trial {
  const isWrong = new Uint8Array(truth.length / 3);
  for (let at = 0; at < truth.length; at++) if (restored[at] !== truth[at]) isWrong[Math.floor(at / 3)] = 1;
  return { isWrong, wrong: isWrong.reduce((sum, each) => sum + each, 0) };
}

function captionOf({ trials, failure }: Contest): Drawing["caption"] {
  if (failure) return ["Not compared.", failure];
  if (RIVALS.some(({ strengths }, at) => trials[at]?.length !== strengths.length))
    return ["Trying each method at every strength…", ""];
  const [first, second] = RIVALS.map(({ title }, at) => ({
    title,
    wrong: Math.min(...(trials[at] ?? []).map(({ wrong }) => wrong)),
  })).sort((a, b) => a.wrong - b.wrong);
  return [
    `${first?.title} does best, with ${counted(first?.wrong ?? 0, "wrong pixel")}.`,
    `${second?.title} comes next, with ${second?.wrong}. Each is tuned on the truth.`,
  ];
}
