// What a lab saves for a handout: any figure as PNG, the convergence as CSV, and the run as an animated GIF.

import { html, type LitElement, nothing } from "lit";
import type { Experiment } from "../../state/experiment.js";
import { KINDS } from "../../state/kinds.js";
import type { Lab } from "../../state/types.js";
import { button, type Part } from "../controls/controls.js";
import { loadPart } from "../lab/assets.js";
import { save } from "../lab/files.js";
import type { Context } from "../lab/settings-element.js";
import { drawViews } from "../plots/views.js";

/** In pixels. A figure is then sharp across a printed page. */
const WIDTH = 1400;

export class Saving {
  #isRecording = false;

  constructor(private readonly host: LitElement) {}

  async saveFigure({ target, detail: title }: CustomEvent<string>): Promise<void> {
    const figure = target as HTMLElement;
    const { figureAsPng } = await loadPart("export");
    figure.classList.add("for-paper");
    await drawViews(this.host.renderRoot);
    const png = figureAsPng(figure, WIDTH);
    figure.classList.remove("for-paper");
    const words = title.toLowerCase().match(/[a-z\d]+/g) ?? ["figure"];
    save(await png, `${words.join("-")}.png`, "image/png");
  }

  /** `own` are the lab's own buttons. */
  render<L extends Lab>({ state: { current, last }, experiment, attempt }: Context<L>, own: unknown): Part {
    if (last && !KINDS[last.run.scene.job.kind].isOneRun) return nothing;
    const saveCsv = async (): Promise<unknown> =>
      current &&
      save(
        await (await loadPart("export")).convergenceCsv(experiment, current),
        "convergence.csv",
        "text/csv",
      );
    return html`<div class="row">
        ${own}
        ${button("Convergence as CSV", () => attempt("save", saveCsv), !current)}
        ${button(this.#isRecording ? "Recording…" : "Run as GIF", () => attempt("save", () => this.#saveAnimation(experiment)), !current || this.#isRecording)}
      </div>
      <p class="hint">Pictures and plots also have a button of their own, at their top right.</p>`;
  }

  async #saveAnimation<L extends Lab>(experiment: Experiment<L>): Promise<void> {
    this.#isRecording = true;
    try {
      const { record, framesAsGif } = await loadPart("export");
      const { current } = experiment.state;
      if (current)
        save(await framesAsGif(await record(this.host, experiment, current)), "run.gif", "image/gif");
    } finally {
      this.#isRecording = false;
    }
  }
}
