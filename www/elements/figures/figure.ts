// What the figures have in common: a frame, a timeline, and a sentence that says what is on show.
//
// A figure's problem is so small that it is solved on the page's own thread while the figure is drawn. So nothing in
// it can be stale, and it can go onto paper at its last step without waiting.
import { html, LitElement, nothing, type TemplateResult, unsafeCSS } from "lit";
import { classMap } from "lit/directives/class-map.js";
import { live } from "lit/directives/live.js";
import type { Platform } from "../../state/engine.js";
import { sentence } from "../../state/words.js";
import { instantiate } from "../../worker/modules.js";
import type { ModuleKind } from "../../worker/types.js";
import controls from "../controls/controls.css?inline";
import { icon } from "../controls/controls.js";
import { ICONS } from "../controls/transport.js";
import { Appearance } from "../lab/appearance.js";
import { guardInput } from "../lab/input-guard.js";
import frame from "../lab/lab.css?inline";
import styles from "./figures.css?inline";

export type Surroundings = Omit<Platform, "whenShown">;

export interface Drawing {
  panels: unknown[];
  controls: unknown[];
  /** The point of what is on show, which comes first, and the details. */
  caption: [point: string, details: string];
  timeline?: Timeline;
}

export interface Timeline {
  last: number;
  /** By default the places on the timeline are steps. */
  label?: string;
  nextLabel?: string;
}

/** A run plays for about this long, within the two limits for one of its steps. */
const RUN_MS = 6000;
const QUICKEST_STEP_MS = 80;
const SLOWEST_STEP_MS = 700;

export abstract class Figure extends LitElement {
  static override styles = [frame, controls, styles].map(unsafeCSS);

  protected abstract readonly about: string;
  protected abstract draw(): Drawing;
  protected readonly module: ModuleKind = "solvers";
  protected readonly surroundings: Surroundings;
  /** The place on the timeline that the reader has asked for. */
  protected place = 0;
  #loading: Promise<void> | undefined;
  /** It stands in for the drawing until the solver has been loaded. */
  #notice: string | undefined = "Starting…";
  #player: ReturnType<typeof setInterval> | undefined;
  #last = 0;
  readonly #appearance = new Appearance(this);

  constructor(surroundings: Surroundings) {
    super();
    this.surroundings = surroundings;
    guardInput(this);
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.#loading ??= this.#load();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.pause();
  }

  async readyForPrinting(): Promise<void> {
    await this.#loading;
  }

  protected get isForPaper(): boolean {
    return this.#appearance.isPrinting;
  }

  /** The index of the item of a run that is on show. Paper gets the last. */
  protected placeIn(run: unknown[]): number {
    return Math.min(this.isForPaper ? Number.POSITIVE_INFINITY : this.place, run.length - 1);
  }

  /** Wraps a handler that changes the figure, so that it is drawn again. */
  protected redrawing<Value>(handler: (value: Value) => unknown): (value: Value) => void {
    return (value) => {
      handler(value);
      this.requestUpdate();
    };
  }

  /** At its end a run stays at its end, also when a change makes it longer. */
  protected seek(place: number): void {
    this.place = place >= this.#last ? Number.POSITIVE_INFINITY : place;
    this.requestUpdate();
  }

  protected pause(): void {
    clearInterval(this.#player);
    this.#player = undefined;
    this.requestUpdate();
  }

  protected override render(): TemplateResult {
    const drawing = this.#notice ? undefined : this.draw();
    const [point, details] = drawing?.caption ?? ["", this.#notice];
    this.#last = drawing?.timeline?.last ?? 0;
    return html`${this.#appearance.renderPageProbe()}
    <div class="box"><div class="lab ${classMap(this.#appearance.classes)}" role="group" aria-label=${this.about}>
      <div class="panels">${drawing?.panels}</div>
      ${drawing?.timeline ? this.#renderTimeline(drawing.timeline) : nothing}
      <div class="choices">${drawing?.controls}</div>
      <p class="verdict" role="status" aria-busy=${this.#player !== undefined}><strong>${point}</strong> <span>${details}</span></p>
    </div></div>`;
  }

  async #load(): Promise<void> {
    try {
      const { kind, module } = await this.surroundings.compiled(this.module);
      instantiate(kind, module);
      this.#notice = undefined;
    } catch (error) {
      this.#notice = sentence(error);
    }
    this.requestUpdate();
  }

  #renderTimeline({ last, label, nextLabel = "Step" }: Timeline): TemplateResult {
    const place = this.isForPaper ? last : Math.min(this.place, last);
    const action = this.#player ? "Pause" : place === last ? "Replay" : "Play";
    const text = label ?? `step ${place}`;
    const stopAt = (place: number): void => {
      this.pause();
      this.seek(place);
    };
    return html`<div class="transport">
      <button class="icon primary" aria-label=${action} title=${action} @click=${() => (this.#player ? this.pause() : this.#play())}>${icon(ICONS[action])}</button>
      <button aria-disabled=${place === last} @click=${() => stopAt(place + 1)}>${nextLabel}</button>
      <input type="range" aria-label="Timeline" aria-valuetext=${text} min="0" max=${last} .value=${live(String(place))}
        @input=${(event: Event) => stopAt((event.target as HTMLInputElement).valueAsNumber)}>
      <span class="hint step">${text}</span>
    </div>`;
  }

  #play(): void {
    this.seek(this.place >= this.#last ? 0 : this.place + 1);
    const advance = (): void => {
      this.seek(this.place + 1);
      if (this.place >= this.#last) this.pause();
    };
    this.#player = setInterval(
      advance,
      Math.min(SLOWEST_STEP_MS, Math.max(QUICKEST_STEP_MS, RUN_MS / this.#last)),
    );
  }
}
