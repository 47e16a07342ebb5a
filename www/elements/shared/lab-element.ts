// What the two labs have in common: when they wake, how a change reaches the solver, and their frame.
import { type CSSResultGroup, html, nothing, type TemplateResult, unsafeCSS } from "lit";
import plotStyles from "uplot/dist/uPlot.min.css?inline";
import type { Fields, Job, Tuning } from "../../worker/types.js";
import type { DoneDetail, LabSettings } from "../public.js";
import { compiledModule } from "./assets.js";
import { convergenceCharts, runPlot } from "./charts.js";
import controlStyles from "./controls.css?inline";
import { button, type Part, type PresetChoice, presetPicker, select, slider } from "./controls.js";
import { Cancelled, Engine } from "./engine.js";
import { checkFileSize, fetchFile } from "./files.js";
import { Intake } from "./intake.js";
import labStyles from "./lab.css?inline";
import type { Control } from "./lab-settings.js";
import { type Pace, Run } from "./run.js";
import { lists } from "./settings.js";
import { type Changes, SettingsElement } from "./settings-element.js";
import { type Search, Sweep } from "./sweep.js";
import { progressBar, transport, verdictLine } from "./transport.js";
import { sentence, verdict } from "./words.js";

export interface LabTraits<S> {
  title: string;
  node: "pixel" | "frame";
  feasibleSet: string;
  presets: Record<string, PresetChoice>;
  /** The settings that `prepare` depends on. */
  jobKeys: (keyof S)[];
}

export interface TuningScales {
  lambda: [number, number];
  paper: Required<Tuning>;
  algorithm: number;
}

/** Makes data that were read the lab's own. */
export type Adoption = (origin: { isSrc: boolean }) => void;

/** This many controls fit under the pictures, and need no column of their own. */
const FEW_CONTROLS = 3;
/** Crashing again within this time means that the work itself is too much. */
const CRASH_LOOP_MS = 10_000;

export abstract class LabElement<S extends LabSettings, F extends Fields> extends SettingsElement<S> {
  static override styles: CSSResultGroup = [plotStyles, labStyles, controlStyles].map(unsafeCSS);

  protected abstract readonly traits: LabTraits<S>;
  protected readonly engine = new Engine((cause) => this.#recover(cause));
  protected readonly sweep = new Sweep();
  protected readonly run = new Run<F>(this.engine, {
    tuning: () => ({ lambda: this.values.lambda, rho: this.usesRho ? this.values.rho : undefined }),
    speed: () => this.values.speed,
    changed: () => this.requestUpdate(),
    settled: (hasEnded) => this.attempt("settle", () => this.#settle(hasEnded)),
    failed: (error) => this.report("solve", error),
  });
  readonly #intake = new Intake(this, {
    isOpen: () => this.shows("upload"),
    pasted: (clipboard) => this.pastedFile(clipboard),
    take: (file) => this.upload(file),
  });
  readonly #visibility = new IntersectionObserver(
    (entries) => entries.some((entry) => entry.isIntersecting) && this.#wake(),
    { rootMargin: "100px" },
  );
  #isAwake = false;
  /** The pace of a reload that is yet to begin. */
  #wanted: Pace | undefined;
  #isReloading = false;
  #openedSrc: string | null = null;
  /** The settings that own data replaced, to go back to. */
  #displaced: Changes<S> = {};
  #uploads = 0;
  #busyWith = "";
  #announcement = "";
  #crashedAt = Number.NEGATIVE_INFINITY;

  abstract get hasOwnData(): boolean;
  protected abstract readonly scales: TuningScales;
  protected abstract readonly usesRho: boolean;
  /** Builds the data. `commit` puts them on show, and is called when their first iterate is ready. */
  protected abstract prepare(): Promise<{ job: Job; commit(): void }>;
  /** Reads a file, and gives the function that makes it the lab's data. Until then nothing has changed. */
  protected abstract open(file: File): Promise<Adoption>;
  protected abstract dropOwnData(): void;
  protected abstract pastedFile(clipboard: DataTransfer): File | undefined;
  /** How to find the best λ for a job without a truth. */
  protected abstract searchBlindly(job: Job): Promise<Search | number>;
  /** Catches up with the iterate on show, and gives the lab's part of the `denoiser-done` event. */
  protected abstract settle(): Promise<Partial<DoneDetail>>;
  protected abstract renderPanels(): unknown;
  protected abstract renderRemark(): string;
  protected abstract renderResults(): unknown;
  protected abstract renderControls(): unknown[];

  override connectedCallback(): void {
    super.connectedCallback();
    this.#visibility.observe(this);
    // Downloads while the page is being laid out. A failure is reported when the lab wakes and tries again.
    compiledModule().catch(() => {});
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#visibility.disconnect();
    [this.#isAwake, this.#wanted] = [false, undefined];
    this.#uploads++;
    this.run.suspend();
    this.sweep.clear();
    this.engine.stop();
  }

  protected get isAwake(): boolean {
    return this.#isAwake;
  }

  protected shows(control: Control): boolean {
    return lists(this.values.controls, control);
  }

  protected showsPanel(panel: string): boolean {
    return lists(this.values.panels, panel);
  }

  protected override settingsChanged(hasChanged: (key: keyof S) => boolean): void {
    if (hasChanged("lambda") && this.sweep.isRunning) this.sweep.clear();
    if (hasChanged("preset") || (hasChanged("src") && !this.values.src)) this.dropOwnData();
    if (hasChanged("src") || this.traits.jobKeys.some(hasChanged)) this.reload();
    else if (hasChanged("lambda") || hasChanged("rho")) this.resume();
    else if (hasChanged("autoplay") && this.values.autoplay && !this.run.isDone) this.reload("playing");
  }

  /** Builds the data again and solves from zero. Requests that pile up meanwhile become one. */
  protected reload(pace: Pace = this.#wanted ?? this.run.followingPace): void {
    if (!this.#isAwake) return;
    this.#wanted =
      pace === "playing" && matchMedia("(prefers-reduced-motion: reduce)").matches ? "rushing" : pace;
    this.sweep.clear();
    this.engine.dropStaleWork();
    if (!this.#isReloading) this.#reloadWhileWanted();
  }

  /** Lets a run that is not being rebuilt carry on, or settle again. */
  protected resume(): void {
    if (this.#isAwake && !this.#isReloading) this.run.resume();
  }

  protected readonly upload = (file: File): Promise<void> =>
    this.attempt("file", () => this.adopt(this.#read(file)));

  protected async adopt(adoption: Promise<Adoption>): Promise<void> {
    (await adoption)({ isSrc: false });
    this.#openedSrc = null;
    this.store.change({ src: null } as Changes<S>);
    this.reload("playing");
  }

  /** Settings that suit new data. Those that a page chose to go with its `src` are left alone. */
  protected suggest(settings: Partial<S>, isSrc: boolean): void {
    const open = Object.entries(settings).filter(([key]) => !isSrc || !(key in this.store.chosen));
    this.#displaced = {
      ...Object.fromEntries(open.map(([key]) => [key, this.store.chosen[key as keyof S]])),
      ...this.#displaced,
    };
    this.store.change(Object.fromEntries(open) as Changes<S>);
  }

  protected readonly closeOwnData = (): void => {
    this.dropOwnData();
    this.change({ ...this.#displaced, src: null });
    this.#displaced = {};
    this.reload("playing");
  };

  protected override render(): TemplateResult {
    const { run, traits, values } = this;
    const controls = this.renderControls();
    const controlCount = controls.filter((part) => part !== nothing).length;
    const charts = this.showsPanel("plots")
      ? convergenceCharts(traits.feasibleSet, run.job?.truth !== undefined)
      : [];
    return html`<div class="lab ${this.#isAwake ? "" : "asleep"} ${this.#intake.isDraggedOver ? "dragged-over" : ""}" role="group" aria-label=${traits.title}>
      ${this.renderNotices()}
      ${this.shows("presets") ? presetPicker(traits.presets, this.hasOwnData ? undefined : values.preset, this.#pickPreset) : nothing}
      <div class="body ${controlCount > FEW_CONTROLS ? "with-sidebar" : ""}">
        <div class="stage stack">
          ${this.#busyWith ? html`<p class="hint" role="status">Reading <bdi>${this.#busyWith}</bdi>…</p>` : nothing}
          ${this.renderPanels()}
          ${this.shows("playback") ? transport(run, values.speed, (speed) => this.change({ speed } as Changes<S>)) : nothing}
          ${progressBar(run)}
          ${this.showsPanel("verdict") ? verdictLine(run, traits.node, this.renderRemark()) : nothing}
        </div>
        ${controlCount ? html`<div class="controls">${controls.map((part) => (part === nothing ? nothing : html`<div class="stack">${part}</div>`))}</div>` : nothing}
        <div class="results stack">
          ${this.renderResults()}
          ${charts.length ? html`<div class="plots">${charts.map((chart) => runPlot(chart, run.history.figures, run.shown?.figures.iterations))}</div>` : nothing}
        </div>
      </div>
      <p class="unseen" role="status">${this.#announcement}</p>
    </div>`;
  }

  /** λ, "Best λ", ρ and the method. */
  protected renderTuning(): Part[] {
    const { lambda, rho, method } = this.values;
    const { scales, sweep } = this;
    const setter = (key: keyof LabSettings) => (value: unknown) =>
      this.change({ [key]: value } as Changes<S>);
    const parts: [Control, () => TemplateResult][] = [
      [
        "lambda",
        () =>
          slider({
            label: "Smoothing λ",
            value: lambda,
            range: scales.lambda,
            marks: { paper: scales.paper.lambda, best: sweep.best },
            onInput: setter("lambda"),
          }),
      ],
      [
        "best",
        () =>
          html`<div class="row">${button(sweep.isRunning ? "Stop the search" : "Best λ", this.#toggleSweep)}</div>${sweep.render(lambda)}`,
      ],
      [
        "rho",
        () => html`${slider({ label: "Penalty ρ", value: rho, range: [0.01, 100], marks: { paper: scales.paper.rho }, onInput: (rho) => this.change({ rho, ...(!this.usesRho && { method: "paper" }) } as Changes<S>) })}
        ${this.usesRho ? nothing : html`<p class="hint">The fast method needs no ρ. Moving it runs the paper's algorithm.</p>`}`,
      ],
      [
        "method",
        () =>
          select(
            "Method",
            method,
            [
              ["fast", "Fast"],
              ["paper", `Paper, Algorithm ${scales.algorithm}`],
            ],
            setter("method"),
          ),
      ],
    ];
    return parts.map(([control, part]) => (this.shows(control) ? part() : nothing));
  }

  protected renderReroll(): TemplateResult {
    return button("New noise", () =>
      this.change({ seed: crypto.getRandomValues(new Uint32Array(1))[0] } as Changes<S>),
    );
  }

  #wake(): void {
    this.#visibility.disconnect();
    this.#isAwake = true;
    this.reload(
      this.run.history.latest?.figures.done ? "rushing" : this.values.autoplay ? "playing" : "paused",
    );
    this.requestUpdate();
  }

  async #reloadWhileWanted(): Promise<void> {
    this.#isReloading = true;
    // Lets all the changes of one task land first.
    await Promise.resolve();
    for (let pace = this.#wanted; pace; pace = this.#wanted) {
      this.#wanted = undefined;
      const wanted = pace;
      await this.attempt("solve", async () => {
        this.run.suspend();
        this.run.pace = wanted;
        await this.engine.outwaitStaleWork();
        await this.#openSrc();
        if (!this.#isAwake) return;
        const { job, commit } = await this.prepare();
        if (this.#isAwake) await this.run.load(job, commit);
      });
    }
    this.#isReloading = false;
    this.resume();
  }

  async #openSrc(): Promise<void> {
    const { src } = this.values;
    if (src === this.#openedSrc) return;
    this.#openedSrc = src;
    if (!src) return;
    await this.attempt("file", async () => {
      try {
        const adopt = await this.#read(await fetchFile(src));
        if (src === this.values.src) adopt({ isSrc: true });
      } catch (error) {
        if (error instanceof Cancelled) this.#openedSrc = null;
        throw error;
      }
    });
  }

  async #read(file: File): Promise<Adoption> {
    const upload = ++this.#uploads;
    this.#busyWith = file.name;
    this.requestUpdate();
    try {
      checkFileSize(file);
      const adopt = await this.open(file);
      if (upload !== this.#uploads) throw new Cancelled();
      return adopt;
    } catch (error) {
      if (error instanceof Error) error.message = `“${file.name}” was not opened. ${sentence(error)}`;
      throw error;
    } finally {
      if (upload === this.#uploads || !this.#isAwake) this.#busyWith = "";
    }
  }

  async #settle(hasEnded: boolean): Promise<void> {
    const [shown, latest] = [this.run.shown, this.run.history.latest];
    if (!shown || !latest) return;
    this.#announcement = verdict(shown.figures, this.traits.node);
    const extra = await this.settle();
    if (!hasEnded || latest !== this.run.history.latest) return;
    const detail: DoneDetail = {
      status: latest.figures.status,
      iterations: latest.figures.iterations,
      ...extra,
    };
    this.requestUpdate();
    await this.updateComplete;
    this.dispatchEvent(new CustomEvent("denoiser-done", { detail, bubbles: true, composed: true }));
  }

  readonly #pickPreset = (preset: string): void => {
    const { autoplay, speed, controls, panels } = this.values;
    this.dropOwnData();
    this.#displaced = {};
    this.dismiss("file");
    this.change({ ...this.store.cleared, preset, autoplay, speed, controls, panels });
    this.reload("playing");
  };

  readonly #toggleSweep = (): Promise<void> =>
    this.attempt("sweep", async () => {
      const { job } = this.run;
      if (this.sweep.isRunning || !job) return this.sweep.clear();
      const errorAt = async (lambda: number): Promise<number | null> =>
        (await this.engine.call("trial", job, lambda)).error;
      const search = job.truth
        ? { measure: "Error against the truth", range: this.scales.lambda, errorAt }
        : await this.searchBlindly(job);
      const lambda =
        typeof search === "number" ? search : await this.sweep.search(search, () => this.requestUpdate());
      if (lambda === undefined) return;
      this.sweep.best = lambda;
      this.change({ lambda } as Changes<S>);
    });

  #recover(cause: string): void {
    const isAgain = performance.now() - this.#crashedAt < CRASH_LOOP_MS;
    this.#crashedAt = performance.now();
    const outcome = isAgain ? "Try smaller data, or press Reset" : "It was restarted";
    this.report(
      "crash",
      `The solver crashed or ran out of memory (${cause}). Your data and settings are kept. ${outcome}.`,
    );
    if (!isAgain) this.reload();
  }
}
