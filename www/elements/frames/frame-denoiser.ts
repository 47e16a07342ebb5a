// <frame-denoiser>
import { html, nothing, unsafeCSS } from "lit";
import type { FileError, Layout } from "../../api/types.js";
import { MODELS } from "../../generated/models.js";
import type { FrameFields, Job, Signal } from "../../worker/types.js";
import type { DoneDetail, FrameSettings } from "../public.js";
import { button, checkbox, filePicker, folded, type Part, slider } from "../shared/controls.js";
import { runPlot, spreadChart } from "../shared/convergence.js";
import { Cancelled } from "../shared/engine.js";
import { save } from "../shared/files.js";
import { LabElement, type LabTraits } from "../shared/lab-element.js";
import type { LabParts } from "../shared/layout.js";
import type { Adoption } from "../shared/own-data.js";
import type { Prepared } from "../shared/reloader.js";
import type { Finding } from "../shared/sweep.js";
import { brief, rounded } from "../shared/words.js";
import { Cleaning } from "./cleaning.js";
import { comparisonForm, comparisonTable, type ModelActions, modelPicker } from "./comparison.js";
import {
  type FileActions,
  fileSummary,
  type OwnFile,
  pastedFile,
  pasteForm,
  type Question,
  questionForm,
} from "./file-form.js";
import styles from "./frames.css?inline";
import { LogView } from "./log-view.js";
import { grainForm, MapPanel } from "./map-panel.js";
import { frameSettings, PRESETS, SCHEMA, switched } from "./settings.js";
import { componentsPanel, focusOf, matrixPanel, type Shown, scenePanel, viewForm } from "./views.js";

export class FrameDenoiser extends LabElement<FrameSettings, FrameFields> {
  protected static override settingKeys = Object.keys(SCHEMA);
  static override styles = [LabElement.styles, unsafeCSS(styles)];

  protected readonly traits: LabTraits<FrameSettings> = {
    title: "Frame lab",
    module: "whole",
    node: "frame",
    feasibleSet: "manifold",
    presets: PRESETS,
    jobKeys: ["preset", "method", "model", "noise", "seed", "clean", "boundaryAngle", "largestHole"],
    files: {
      open: (file, chosen) => this.#open(file, chosen),
      drop: () => {
        [this.#own, this.#question] = [undefined, undefined];
      },
      pasted: pastedFile,
    },
    tuning: {
      model: () => this.values.model,
      usesRho: () => this.values.method === "paper",
      searchBlindly: () => this.#crossValidate(),
    },
  };

  #own: OwnFile | undefined;
  #question: Question | undefined;
  /** On show, with the file that it came from. */
  #data: { signal: Signal; own?: OwnFile; mapFile?: ArrayBuffer } | undefined;
  #rival: { job: Job; answer: NonNullable<Shown["rival"]> } | undefined;
  #plottedVector = 0;
  readonly #cleaning = new Cleaning(this.engine);
  readonly #mapPanel = new MapPanel(this.engine, (action) => this.attempt("map", action));
  readonly #logView = new LogView(() => this.requestUpdate());
  readonly #fileActions: FileActions = {
    readAs: (file, layout) => this.adopt(() => this.#open(file, {}, layout())),
    close: () => {
      this.#question = undefined;
      this.requestUpdate();
    },
  };
  readonly #modelActions: ModelActions = {
    pick: (changes) => this.attempt("model", () => this.#pick(changes)),
    change: this.change,
  };

  constructor() {
    super(frameSettings());
  }

  get hasOwnData(): boolean {
    return this.#own !== undefined;
  }

  protected override settingsChanged(hasChanged: (key: keyof FrameSettings) => boolean): void {
    super.settingsChanged(hasChanged);
    if (hasChanged("compare") && this.isAwake) this.attempt("settle", () => this.settle());
    else if (hasChanged("compareLambda") || hasChanged("compareModel") || hasChanged("colouring"))
      this.resume();
  }

  protected async prepare(): Promise<Prepared> {
    const [settings, own] = [this.values, this.#own];
    if (own ? own.frames.map : settings.preset === "polycrystal") return this.#prepareMap(own);
    const signal: Signal =
      own?.frames ?? (await this.engine.call("noisySignal", settings.preset, settings.noise, settings.seed));
    const commit = (): void => {
      this.#data = { signal, own };
    };
    return { job: await this.#cleaning.job(signal, settings, own !== undefined), commit };
  }

  protected async settle(): Promise<Partial<DoneDetail>> {
    if (this.run.job?.map) {
      await this.#mapPanel.catchUp(this.run.job, this.run.shown, this.values.colouring);
      return {};
    }
    const [{ job }, data, { compare, compareModel: model, compareLambda: lambda, clean }] = [
      this.run,
      this.#data,
      this.values,
    ];
    const isCurrent =
      this.#rival?.job === job && this.#rival?.answer.lambda === lambda && this.#rival.answer.model === model;
    if (!compare || !job || !data || isCurrent) return {};
    const rival = await this.#cleaning.job(
      data.signal,
      { model, method: "fast", clean },
      data.own !== undefined,
    );
    this.#rival = { job, answer: { ...(await this.engine.call("trial", rival, lambda)), model, lambda } };
    return {};
  }

  protected renderParts(): LabParts {
    if (this.run.job?.map) return this.#mapParts();
    const [shown, { values }] = [this.#shown, this];
    const isPath = (this.#data?.signal.graph.kind ?? "path") === "path";
    const [log, scene] = [this.#renderLog(shown), this.showsPanel("scene") ? scenePanel(shown) : nothing];
    const details = [
      this.shows("view") ? viewForm(values, !this.hasOwnData, this.change) : nothing,
      this.#renderNumbers(shown),
    ];
    const { error, degrees, iterations } = shown?.snapshot.figures ?? {};
    return {
      stage: [this.#renderFile(), this.#renderSummary(shown), log ?? scene],
      model: this.shows("model") ? modelPicker(values, isPath, this.#modelActions) : nothing,
      noise: this.#renderNoise([2, 2000]),
      remark:
        typeof error === "number" && iterations
          ? `Error against the truth: ${brief(degrees ?? 0)}°, or ${brief(error)} in the mean square.`
          : "",
      focus: shown && focusOf(shown),
      results: shown && values.compare ? comparisonTable(shown) : nothing,
      ...(log ? { workings: [scene, details] } : { details }),
      diagnostics: this.showsPanel("diagnostics") ? this.#renderDiagnostics(shown) : undefined,
      controls: this.#renderControls(isPath),
    };
  }

  async #prepareMap(own: OwnFile | undefined): Promise<Prepared> {
    const { noise, seed, boundaryAngle, largestHole } = this.values;
    const { bytes, signal }: { bytes: ArrayBuffer; signal: Signal } = own
      ? { bytes: own.bytes, signal: own.frames }
      : await this.engine.call("polycrystal", noise, seed);
    const { graph, d, k, data, map, truth } = signal;
    const problem = { model: "stiefel-isotropic-tv", graph, d, k, data, map } as const;
    const job: Job = { problem, method: "fast", map: { boundaryAngle, largestHole, truth } };
    const commit = (): void => {
      this.#data = { signal, own, mapFile: bytes };
      this.attempt("map", () => this.#mapPanel.catchUp(job, undefined, this.values.colouring));
    };
    return { job, commit };
  }

  #mapParts(): LabParts {
    const [{ run, values }, { summary, errors, status } = {}] = [this, this.run.shown?.figures];
    const isStopped = run.pace === "paused" && !run.isDone;
    const state = run.isDone ? summary : isStopped ? "Not cleaned yet." : "Cleaning…";
    const proof = {
      certified: "Proven optimal",
      converged: "Solved, but not tight,",
      "iteration-limit": "Not solved",
    };
    return {
      stage: [
        this.#renderFile(),
        html`<div class="summary"><strong>${state}</strong>${isStopped ? button("Clean it", () => run.play()) : this.#renderDownload()}</div>`,
        this.#mapPanel.render(this.shows("view") ? this.change : undefined),
      ],
      noise: this.#renderNoise([5000, 1e6]),
      switches: this.shows("model") ? grainForm(values, this.change) : nothing,
      headline: status && `${proof[status]} for these grains.`,
      remark: errors
        ? `The typical error falls from ${errors.map(brief).join("° to ")}°.`
        : "The proof does not cover how they were found.",
      results: nothing,
      controls: this.#renderControls(false),
    };
  }

  #renderFile(): unknown[] {
    return [
      this.#question ? questionForm(this.#question, this.#fileActions) : nothing,
      this.#data?.own ? fileSummary(this.#data.own, this.#fileActions) : nothing,
    ];
  }

  #renderNoise(range: [number, number]): Part {
    if (!this.shows("noise") || this.hasOwnData) return nothing;
    return slider({
      label: "Concentration κ",
      value: this.values.noise,
      range,
      onInput: (noise) => this.change({ noise }),
    });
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

  async #open(file: File, chosen: Partial<FrameSettings>, layout?: Layout): Promise<Adoption<FrameSettings>> {
    const bytes = await file.arrayBuffer();
    const frames = await this.engine.call("readFrames", bytes, layout).catch((error: FileError) => {
      if (!error.choices) throw error;
      this.#question = { file, text: error.message, choices: error.choices };
      throw new Cancelled();
    });
    // A page that sets λ, or the paper's method, means the problem as it stands in the file.
    const isSet = chosen.lambda !== undefined || chosen.method === "paper";
    const { model, lambda } = frames.map
      ? { model: "stiefel-isotropic-tv" as const, lambda: await this.#mapLambda(frames) }
      : await this.#cleaning.plan(frames, isSet ? this.values.model : chosen.model);
    return () => {
      const choices = [this.#question, this.#own].find((earlier) => earlier?.file === file)?.choices ?? [];
      [this.#own, this.#question] = [{ file, bytes, frames, choices }, undefined];
      return { model, lambda, method: "fast", clean: !isSet, compare: false, cursor: 0 };
    };
  }

  /** The models need λ of different sizes. Own data get theirs by cross-validation. */
  async #pick(changes: Partial<FrameSettings>): Promise<void> {
    const [next, frames] = [switched(this.values, changes), this.#own?.frames];
    const lambdaOf = async (model: FrameSettings["model"]): Promise<number> =>
      frames ? (await this.#cleaning.plan(frames, model)).lambda : MODELS[model].lambda;
    if (next.model) next.lambda ??= await lambdaOf(next.model);
    const isNewRival = changes.compareModel || (changes.compare && frames);
    if (isNewRival) next.compareLambda = await lambdaOf(changes.compareModel ?? this.values.compareModel);
    if (frames === this.#own?.frames) this.change({ ...next, ...(next.model && { rho: null }) });
  }

  async #mapLambda(signal: Signal): Promise<number> {
    return rounded(await this.engine.call("mapLambda", signal, this.values.boundaryAngle));
  }

  async #crossValidate(): Promise<Finding> {
    const signal = this.#data?.signal;
    if (!signal) return { best: this.values.lambda };
    if (signal.map)
      return {
        best: await this.#mapLambda(signal),
        remark: "λ is chosen from the noise between neighbours.",
      };
    const { lambda, trials } = await this.#cleaning.plan(signal, this.values.model);
    return { best: lambda, measure: "Cross-validated error (°)", curve: trials };
  }

  #renderSummary(shown: Shown | undefined): Part {
    const summary = shown?.snapshot.figures.summary;
    if (!summary || !this.showsPanel("angles")) return nothing;
    return html`<div class="summary"><strong>${this.run.isDone ? summary : "Cleaning…"}</strong>${this.hasOwnData ? this.#renderDownload() : nothing}</div>`;
  }

  #renderLog(shown: Shown | undefined): Part | undefined {
    const [log, fields] = [this.run.job?.log, shown?.snapshot.fields];
    if (!log || !fields?.after?.length || shown?.signal.graph.kind !== "path" || !this.showsPanel("angles"))
      return undefined;
    const rival = shown.rival?.log && { name: MODELS[shown.rival.model].title, result: shown.rival.log };
    return this.#logView.render({
      signal: shown.signal,
      log,
      result: fields as Required<FrameFields>,
      rival,
    });
  }

  #renderNumbers(shown: Shown | undefined): Part {
    const plot = (vector: number): void => {
      this.#plottedVector = vector;
      this.requestUpdate();
    };
    if (!shown || !(this.showsPanel("components") || this.showsPanel("matrix"))) return nothing;
    const numbers = html`<div class="beside">
      ${this.showsPanel("components") ? componentsPanel(shown, this.#plottedVector, plot) : nothing}
      ${this.showsPanel("matrix") ? matrixPanel(shown, this.change) : nothing}
    </div>`;
    // A page that names its panels wants to see them.
    return this.values.panels === "all" ? folded("Components and numbers", numbers) : numbers;
  }

  #renderDiagnostics(shown: Shown | undefined): unknown {
    const charts = [
      spreadChart("Column norms, off 1", "norms"),
      ...(shown?.signal.k === 1 ? [] : [spreadChart("Inner products, off 0", "products")]),
    ];
    return charts.map((chart) =>
      runPlot(chart, this.run.history.figures, shown?.snapshot.figures.iterations),
    );
  }

  #renderControls(isPath: boolean): unknown[] {
    const { values } = this;
    const upload = html`<div class="row">
        ${filePicker("Upload a log or a map", "", this.upload)}${this.hasOwnData ? button("Close the file", this.closeOwnData) : nothing}
      </div>
      <p class="hint">Quaternions, angles or poses, as CSV or text; crystal maps as .ctf or .ang. Drop or paste works too.</p>`;
    const isMap = this.run.job?.map !== undefined;
    const isOffered = isMap || (this.hasOwnData && this.showsPanel("angles"));
    return [
      this.shows("model") && !isMap
        ? [
            checkbox("Distrust outliers", values.clean, (clean) => this.change({ clean })),
            comparisonForm(values, isPath, this.#modelActions),
          ]
        : nothing,
      this.shows("noise") && !this.hasOwnData
        ? html`<div class="row">${this.renderReroll()}<span class="hint">Lower κ is noisier.</span></div>`
        : nothing,
      this.shows("upload") ? upload : nothing,
      this.shows("save") && !isOffered ? html`<div class="row">${this.#renderDownload()}</div>` : nothing,
      this.shows("upload") ? pasteForm(this.upload) : nothing,
    ];
  }

  #renderDownload(): Part {
    if (!this.shows("save")) return nothing;
    return html`<button class=${this.hasOwnData ? "primary" : ""} ?disabled=${!this.run.isDone} @click=${() => this.attempt("save", () => this.#download())}>
      Download the result${this.hasOwnData || this.run.job?.map ? "" : " as JSON"}
    </button>`;
  }

  async #download(): Promise<void> {
    const [{ job }, { own, signal, mapFile } = {}] = [this.run, this.#data];
    if (!job) return;
    const data = await this.engine.call("solution");
    if (!own && mapFile) return save(await this.engine.call("writeFrames", mapFile, null, data), "map.ctf");
    if (!own) {
      const problem = { ...job.problem, data, nodeWeights: undefined, edgeWeights: signal?.edgeWeights };
      return save(await this.engine.call("framesToJson", problem), "frames.json");
    }
    save(
      await this.engine.call("writeFrames", own.bytes, own.frames.layout, data),
      own.file.name.replace(/(\.\w+)?$/, "-denoised$1"),
    );
  }
}
