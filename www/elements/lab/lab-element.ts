// What the two labs have in common. It draws the experiment's state, and turns its news into events.
import { html, nothing, type TemplateResult } from "lit";
import { classMap } from "lit/directives/class-map.js";
import type { Answer, Iterates } from "../../api/types.js";
import { Experiment } from "../../state/experiment.js";
import { KINDS } from "../../state/kinds.js";
import { shows, showsPanel } from "../../state/lab-settings.js";
import { progressOf, ScriptControl } from "../../state/script-control.js";
import type { Changes } from "../../state/settings.js";
import type { Lab, Reader, Rules, State } from "../../state/types.js";
import { algorithmPanel } from "../controls/algorithm.js";
import { type PresetChoice, presetPicker } from "../controls/controls.js";
import { intakeBar, progressBar, transport, verdictLine, verdictOf } from "../controls/transport.js";
import { tuningControls, tuningSliders } from "../controls/tuning.js";
import { gapPlot, lesserPlots } from "../plots/convergence.js";
import { proofPlot } from "../plots/proof.js";
import { drawViews } from "../plots/views.js";
import type { DoneDetail } from "../public.js";
import { Saving } from "../saving/saving.js";
import { Appearance, updateNow } from "./appearance.js";
import { guardInput } from "./input-guard.js";
import { Intake } from "./intake.js";
import { GROUPS, type Grouped, type LabParts, layOut, part } from "./layout.js";
import { Opener } from "./opener.js";
import { BROWSER } from "./platform.js";
import { Presenter } from "./presenter.js";
import { type Context, SettingsElement } from "./settings-element.js";
import { Waking } from "./waking.js";

const PRINTED_ASLEEP =
  "This live figure had not started when the page was printed. Scroll past it, and print again.";
const SETTINGS_REST_MS = 100;

export interface LabTraits<L extends Lab> {
  title: string;
  feasibleSet: string;
  presets: Record<string, PresetChoice>;
  rules: Rules<L>;
  readerOf(file: File): Reader<L>;
  /** Copies a script's `data`, or throws if they are of the wrong kind. */
  readerOfData(data: object): Reader<L>;
  /** The file in a paste that this lab can use. */
  pasted(clipboard: DataTransfer): File | undefined;
  /** The lab's part of the `denoiser-done` event. */
  detail?(state: State<L>): Partial<DoneDetail>;
}

export abstract class LabElement<L extends Lab> extends SettingsElement<L> {
  protected abstract renderParts(context: Context<L>): LabParts;

  protected readonly experiment: Experiment<L>;
  protected readonly saving = new Saving(this);
  readonly #traits: LabTraits<L>;
  readonly #script: ScriptControl<L>;
  readonly #presenter = new Presenter(this, () => this.experiment.state.settings.fit);
  readonly #opener = new Opener(this);
  readonly #intake: Intake;
  readonly #appearance = new Appearance(this);
  readonly #waking = new Waking(this, () => this.experiment);
  #toldSettings: { text?: string; timer?: ReturnType<typeof setTimeout> } = {};

  constructor(traits: LabTraits<L>) {
    super();
    this.#traits = traits;
    this.experiment = new Experiment(
      traits.rules,
      traits.readerOf,
      { ...BROWSER, whenShown: () => this.#waking.whenShown() },
      {
        changed: () => this.requestUpdate(),
        stepped: (figures) => this.#fire("denoiser-step", progressOf(figures)),
        ended: (state) => {
          const { status, iterations } = state.current?.snapshot.figures ?? {};
          updateNow(this);
          this.#fire("denoiser-done", { status, iterations, ...traits.detail?.(state) });
        },
      },
    );
    this.#script = new ScriptControl(this.experiment);
    this.#intake = new Intake(this, this.experiment, traits.pasted);
    guardInput(this);
  }

  get paused(): boolean {
    return this.#script.paused;
  }

  get hasOwnData(): boolean {
    return this.experiment.state.source !== undefined;
  }

  async play(): Promise<void> {
    await this.#scripted((script) => script.play());
  }

  pause(): Promise<void> {
    return this.#scripted((script) => script.pauseThen(() => {}));
  }

  step(): Promise<void> {
    return this.#scripted((script) => script.pauseThen(() => this.experiment.step()));
  }

  reset(): Promise<void> {
    return this.#scripted((script) => script.pauseThen(() => this.experiment.reset()));
  }

  iterates(): Promise<Iterates> {
    return this.#scripted((script) => script.iterates());
  }

  result(): Promise<Answer> {
    return this.#scripted((script) => script.result());
  }

  /** For the lesson. It wakes the lab, takes its run to the end, and draws every view. Then it needs no worker. */
  async readyForPrinting(): Promise<void> {
    this.#waking.wakeNow();
    this.experiment.finish();
    await this.experiment.until(({ phase, isSettled }) => isSettled || phase === "failed");
    this.experiment.engine.stop();
    await this.updateComplete;
    await drawViews(this.renderRoot);
  }

  get data(): object | null {
    return this.experiment.given ?? null;
  }

  set data(given: object | null | undefined) {
    if (given)
      this.experiment.take({ kind: "data", name: "data", given, read: this.#traits.readerOfData(given) });
    else if (this.data) this.experiment.close(this.experiment.state.settings.autoplay);
  }

  protected override render(): TemplateResult {
    const { context } = this;
    const { state } = context;
    const parts = this.renderParts(context);
    const states = {
      ...this.#appearance.classes,
      asleep: !this.#waking.isAwake,
      presenting: this.#presenter.isPresenting,
      open: this.isOpen,
      saves: shows(state, "save") && this.#showsLesserControls,
      "dragged-over": this.#intake.isDraggedOver,
    };
    const saveFigure = (event: CustomEvent<string>): void =>
      context.attempt("save", () => this.saving.saveFigure(event));
    return html`${this.#appearance.renderPageProbe()}
    <div class="box"><div class="lab ${classMap(states)}" role="group" aria-label=${this.#traits.title} @figure-save=${saveFigure}>
      ${this.#appearance.renderThemeProbe()}
      ${this.renderNotices()}
      ${state.last ? nothing : html`<p class="unstarted">${PRINTED_ASLEEP}</p>`}
      ${this.#layOut(context, parts)}
      <p class="unseen" role="status">${state.isResting ? verdictOf(state, parts.headline) : ""}</p>
    </div></div>`;
  }

  /** Our own page hears of new settings once they have come to rest, since browsers limit how often an address may change. */
  protected override updated(): void {
    const settings = JSON.stringify(this.linkSettings);
    if (settings === this.#toldSettings.text) return;
    clearTimeout(this.#toldSettings.timer);
    this.#toldSettings = {
      text: settings,
      timer: setTimeout(() => this.#fire("denoiser-settings", {}), SETTINGS_REST_MS),
    };
  }

  protected get isOpen(): boolean {
    return this.#opener.isOpen;
  }

  /** A page that names its panels wants to see them, so they are not folded away. */
  protected get namesPanels(): boolean {
    return this.experiment.state.settings.panels !== this.#traits.rules.defaults({}).panels;
  }

  /** So it is with its controls, unless the lab has to fit a box. */
  get #namesControls(): boolean {
    return this.experiment.state.settings.controls !== "all" && !this.#presenter.isPresenting;
  }

  get #showsLesserControls(): boolean {
    return this.isOpen || this.#namesControls;
  }

  #layOut(context: Context<L>, parts: LabParts): TemplateResult {
    const { state, control, panel } = context;
    const { presets, feasibleSet } = this.#traits;
    const { isOneRun } = KINDS[state.last?.run.scene.job.kind ?? "frames"];
    const hasPlots = showsPanel(state, "plots") && isOneRun;
    const preset = state.source ? undefined : state.settings.preset;
    const about = preset ? control("presets", html`<p class="hint">${presets[preset]?.about}</p>`) : nothing;
    const [searches, method] = tuningControls(context);
    const controls: Grouped[] = [
      { Data: [about] },
      parts.controls,
      { Model: [searches], Algorithm: [method] },
    ];
    const algorithm = [
      showsPanel(state, "algorithm") ? algorithmPanel(context, parts.focus) : nothing,
      hasPlots ? gapPlot(state.last) : nothing,
      lesserPlots(state.last, hasPlots ? feasibleSet : undefined, parts.diagnostics),
    ];
    const panels: Grouped[] = [parts.panels ?? {}, { Algorithm: algorithm }];
    const named = [...(this.#namesControls ? controls : []), ...(this.namesPanels ? panels : [])];
    const folded = [...controls, ...panels].filter((each) => !named.includes(each));
    const hasFullscreen = this.#showsLesserControls || this.#presenter.isPresenting;
    const places = {
      top: [
        control(
          "presets",
          presetPicker(presets, preset, (name) => this.#pickPreset(name)),
        ),
        control("upload", parts.upload),
        this.#opener.renderButton(folded),
        hasFullscreen ? control("fullscreen", this.#presenter.renderFullscreenButton(context)) : nothing,
      ],
      stage: [intakeBar(context), parts.stage, progressBar(context)],
      dock: [
        isOneRun ? control("playback", transport(context, this.#showsLesserControls)) : nothing,
        panel("verdict", verdictLine(state, parts)),
        part("sliders", [parts.noise, tuningSliders(context)]),
        hasPlots ? proofPlot(state.last) : nothing,
      ],
      results: parts.results,
      groups: this.#opener.renderGroups(folded),
    };
    return layOut(
      places,
      GROUPS.flatMap((group) => named.flatMap((each) => each[group] ?? [])),
    );
  }

  /** Wakes the lab, and resolves once it shows the outcome. */
  async #scripted<Value>(action: (script: ScriptControl<L>) => Promise<Value>): Promise<Value> {
    if (!this.isConnected) throw new Error("the lab is not in a page, but must be: append it first");
    this.#waking.wakeNow();
    const value = await action(this.#script);
    await this.updateComplete;
    return value;
  }

  #fire(type: string, detail: object): void {
    this.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
  }

  #pickPreset(preset: string): void {
    const { rules } = this.experiment;
    // A page that opens on the paper's method keeps to it, unless the reader or the preset has chosen another.
    const keepsMethod =
      this.getAttribute("method") === "paper" &&
      this.experiment.chosen.method !== "fast" &&
      !rules.presets[preset]?.method;
    const kept = keepsMethod && {
      method: "paper",
      rho: rules.schema.rho.parse(this.getAttribute("rho") ?? ""),
    };
    this.experiment.startWith({ preset, ...kept } as Changes<L["settings"]>);
  }
}
