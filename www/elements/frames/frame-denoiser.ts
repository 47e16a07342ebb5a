// <frame-denoiser>
import { html, nothing, unsafeCSS } from "lit";
import type { FileError, Layout } from "../../api/types.js";
import type { FrameFields, Job, Signal } from "../../worker/types.js";
import type { DoneDetail, FrameSettings } from "../public.js";
import { runPlot, spreadChart } from "../shared/charts.js";
import { button, checkbox, filePicker, type Part, segmented, slider } from "../shared/controls.js";
import { Cancelled } from "../shared/engine.js";
import { save } from "../shared/files.js";
import { type Adoption, LabElement, type LabTraits, type TuningScales } from "../shared/lab-element.js";
import type { Search } from "../shared/sweep.js";
import { brief } from "../shared/words.js";
import {
  type FileActions,
  fileSummary,
  type OwnFile,
  pastedText,
  pasteForm,
  type Question,
  questionForm,
} from "./file-form.js";
import styles from "./frames.css?inline";
import { frameSettings, MODELS, PRESETS, SCHEMA } from "./settings.js";
import { comparison, componentsPanel, matrixPanel, type Shown, scenePanel, viewForm } from "./views.js";

/** Real logs are far less noisy than the presets, and the paper's λ would flatten their motion. */
const GENTLE_LAMBDA = { "stiefel-tv": 0.02, "stiefel-tikhonov": 0.5 };
/** Cross-validation solves fifteen problems, so a long log lends it only this many rows. */
const MOST_VALIDATED_NODES = 1000;

export class FrameDenoiser extends LabElement<FrameSettings, FrameFields> {
  protected static override settingKeys = Object.keys(SCHEMA);
  static override styles = [LabElement.styles, unsafeCSS(styles)];

  protected readonly traits: LabTraits<FrameSettings> = {
    title: "Frame lab",
    node: "frame",
    feasibleSet: "manifold",
    presets: PRESETS,
    jobKeys: ["preset", "method", "model", "noise", "seed"],
  };

  #own: OwnFile | undefined;
  #question: Question | undefined;
  /** On show, with the file that it came from. */
  #data: { signal: Signal; own?: OwnFile } | undefined;
  #rival: { job: Job; lambda: number; answer: NonNullable<Shown["rival"]> } | undefined;
  #plottedVector = 0;
  readonly #fileActions: FileActions = {
    readAs: (file, layout) => this.attempt("file", () => this.adopt(this.open(file, layout()))),
    close: () => {
      this.#question = undefined;
      this.requestUpdate();
    },
  };

  constructor() {
    super(frameSettings());
  }

  get hasOwnData(): boolean {
    return this.#own !== undefined;
  }

  protected get scales(): TuningScales {
    return MODELS[this.values.model];
  }

  protected get usesRho(): boolean {
    return this.values.method === "paper";
  }

  protected override settingsChanged(hasChanged: (key: keyof FrameSettings) => boolean): void {
    super.settingsChanged(hasChanged);
    if (hasChanged("compare") && this.isAwake) this.attempt("settle", () => this.settle());
    else if (hasChanged("compareLambda")) this.resume();
  }

  protected async prepare(): Promise<{ job: Job; commit(): void }> {
    const [{ preset, noise, seed, model, method }, own] = [this.values, this.#own];
    const signal: Signal = own?.frames ?? (await this.engine.call("noisySignal", preset, noise, seed));
    const { graph, d, k, data, nodeWeights, edgeWeights, truth } = signal;
    const commit = (): void => {
      this.#data = { signal, own };
    };
    return {
      job: { problem: { model, graph, d, k, data, nodeWeights, edgeWeights }, method, truth },
      commit,
    };
  }

  protected async open(file: File, layout?: Layout): Promise<Adoption> {
    const bytes = await file.arrayBuffer();
    try {
      const frames = await this.engine.call("readFrames", bytes, layout);
      return ({ isSrc }) => {
        const { model } = this.values;
        const gentle = {
          method: "fast",
          lambda: GENTLE_LAMBDA[model],
          compareLambda: GENTLE_LAMBDA[MODELS[model].other],
          cursor: 0,
        } as const;
        if (this.#own?.file !== file) this.suggest(gentle, isSrc);
        const choices = [this.#question, this.#own].find((earlier) => earlier?.file === file)?.choices ?? [];
        [this.#own, this.#question] = [{ file, bytes, frames, choices }, undefined];
      };
    } catch (error) {
      const { message, choices } = error as FileError;
      if (!choices) throw error;
      this.#question = { file, text: message, choices };
      throw new Cancelled();
    }
  }

  protected dropOwnData(): void {
    [this.#own, this.#question] = [undefined, undefined];
  }

  /** A spreadsheet puts a picture of the copied cells beside their text, so the text comes first. */
  protected pastedFile(clipboard: DataTransfer): File | undefined {
    const text = clipboard.getData("text/plain");
    if (/[\r\n]|^\{/.test(text.trim()) && /\d/.test(text)) return pastedText(text);
    return [...clipboard.files].find(({ type }) => !type.startsWith("image/"));
  }

  protected async searchBlindly(job: Job): Promise<Search> {
    const part = middlePart(job);
    const [least, most] = this.scales.lambda;
    return {
      measure: "Error on held-out frames",
      range: [least / 10, most / 10],
      errorAt: (lambda) => this.engine.call("heldOutError", part, lambda),
    };
  }

  protected async settle(): Promise<Partial<DoneDetail>> {
    const [{ job }, { compare, compareLambda: lambda }] = [this.run, this.values];
    if (!compare || !job || (this.#rival?.job === job && this.#rival.lambda === lambda)) return {};
    const answer = await this.engine.call(
      "trial",
      {
        ...job,
        problem: { ...job.problem, model: MODELS[job.problem.model as FrameSettings["model"]].other },
      },
      lambda,
    );
    this.#rival = { job, lambda, answer };
    return {};
  }

  protected renderPanels(): unknown {
    const shown = this.#shown;
    const plot = (vector: number): void => {
      this.#plottedVector = vector;
      this.requestUpdate();
    };
    const beside = [
      shown && this.showsPanel("components") ? componentsPanel(shown, this.#plottedVector, plot) : nothing,
      shown && this.showsPanel("matrix") ? matrixPanel(shown, this.change) : nothing,
    ];
    const hasBeside = this.showsPanel("components") || this.showsPanel("matrix");
    return html`
      ${this.#question ? questionForm(this.#question, this.#fileActions) : nothing}
      ${this.#data?.own ? fileSummary(this.#data.own, this.#fileActions) : nothing}
      <div class="frames ${this.values.sideBySide || this.values.compare || !hasBeside ? "wide" : ""}">
        ${this.showsPanel("scene") ? scenePanel(shown) : nothing}
        ${hasBeside ? html`<div class="beside">${beside}</div>` : nothing}
      </div>
      ${this.shows("view") ? viewForm(this.values, !this.hasOwnData, this.change) : nothing}`;
  }

  protected renderRemark(): string {
    const { error, iterations } = this.run.shown?.figures ?? {};
    return typeof error === "number" && iterations
      ? `Mean squared error against the truth: ${brief(error)}.`
      : "";
  }

  protected renderResults(): unknown {
    const [shown, { history }] = [this.#shown, this.run];
    const charts = [
      spreadChart("Column norms, off 1", "norms"),
      ...(shown?.signal.k === 1 ? [] : [spreadChart("Inner products, off 0", "products")]),
    ];
    const diagnostics = html`<div class="plots">${charts.map((chart) => runPlot(chart, history.figures, shown?.snapshot.figures.iterations))}</div>`;
    return [
      shown && this.values.compare ? comparison(shown) : nothing,
      this.showsPanel("diagnostics") ? diagnostics : nothing,
    ];
  }

  protected renderControls(): unknown[] {
    const noise = html`${slider({ label: "Concentration κ", value: this.values.noise, range: [2, 2000], onInput: (noise) => this.change({ noise }) })}
      <div class="row">${this.renderReroll()}<span class="hint">Lower κ is noisier.</span></div>`;
    const upload = html`<div class="row">
        ${filePicker("Upload a file", "", this.upload)}${this.hasOwnData ? button("Close the file", this.closeOwnData) : nothing}
      </div>
      <p class="hint">Quaternions, angles or poses, as CSV or text. Drop or paste works too.</p>`;
    const download = button(
      this.hasOwnData ? "Download the result" : "Download the result as JSON",
      () => this.attempt("save", () => this.#download()),
      !this.run.isDone,
    );
    return [
      this.shows("model") ? this.#renderModel() : nothing,
      this.shows("noise") && !this.hasOwnData ? noise : nothing,
      ...this.renderTuning(),
      this.shows("upload") ? upload : nothing,
      this.shows("save") ? html`<div class="row">${download}</div>` : nothing,
      this.shows("upload") ? pasteForm(this.upload) : nothing,
    ];
  }

  get #shown(): Shown | undefined {
    const [signal, snapshot, settings] = [this.#data?.signal, this.run.shown, this.values];
    // The last comparison stays up while the next is solved, so that the view does not jump.
    const rival =
      settings.compare && this.#rival?.job.problem.data.length === signal?.data.length
        ? this.#rival?.answer
        : undefined;
    return signal && snapshot && { signal, snapshot, settings, rival };
  }

  #renderModel(): Part {
    const { model, lambda, compare, compareLambda } = this.values;
    const other = MODELS[MODELS[model].other];
    // The two models need λ of different sizes, so each keeps its own.
    const pick = (picked: typeof model): unknown =>
      picked !== model &&
      this.change({ model: picked, lambda: compareLambda, compareLambda: lambda, rho: null });
    return html`<div class="row">
        ${segmented(
          "Model",
          model,
          [
            ["stiefel-tv", "TV"],
            ["stiefel-tikhonov", "Tikhonov"],
          ],
          pick,
        )}
        ${checkbox("Compare", compare, (compare) => this.change({ compare }))}
      </div>
      ${compare ? slider({ label: `λ of ${other.name}`, value: compareLambda, range: other.lambda, onInput: (compareLambda) => this.change({ compareLambda }) }) : nothing}`;
  }

  async #download(): Promise<void> {
    const [{ job }, own] = [this.run, this.#data?.own];
    if (!job) return;
    const data = await this.engine.call("solution");
    if (!own)
      return save(
        await this.engine.call("framesToJson", { ...job.problem, data, nodeWeights: undefined }),
        "frames.json",
      );
    save(
      await this.engine.call("writeFrames", own.bytes, own.frames.layout, data),
      own.file.name.replace(/(\.\w+)?$/, "-denoised$1"),
    );
  }
}

function middlePart(job: Job): Job {
  const { graph, d, k, data, nodeWeights, edgeWeights } = job.problem;
  if (graph.kind !== "path" || graph.length <= MOST_VALIDATED_NODES) return job;
  const start = Math.floor((graph.length - MOST_VALIDATED_NODES) / 2);
  const end = start + MOST_VALIDATED_NODES;
  const part = {
    data: data.slice(start * d * k, end * d * k),
    nodeWeights: nodeWeights?.slice(start, end),
    edgeWeights: edgeWeights?.slice(start, end - 1),
  };
  return {
    ...job,
    problem: { ...job.problem, ...part, graph: { kind: "path", length: MOST_VALIDATED_NODES } },
  };
}
