// <denoiser-plot>: a small line chart whose legend gives the values at a marked place.
import { html, nothing, type TemplateResult } from "lit";
import type uPlot from "uplot";
import { brief } from "../../state/words.js";
import { saveButton } from "../controls/controls.js";
import { loadPart, type Parts } from "../lab/assets.js";
import { followSight, followSize, whileConnected } from "../lab/lifetime.js";
import type { Chart } from "./chart.js";
import { pixelRatio, textScale } from "./screen.js";
import { InnerElement, type View } from "./views.js";

/** Stands in for zero on a logarithmic axis. */
const FLOOR = 1e-10;
const HEIGHT = 120;
const DRAW_DELAY_MS = 80;
/** Out of sight, a plot waits until its data have rested this long. */
const REST_MS = 400;
/** A shorter drag, as a share of the plot's width, was meant as a click. */
const SHORTEST_SELECTION = 0.008;

let library: Parts["plots"] | undefined;

export class Plot extends InnerElement implements View {
  static override properties = { chart: { attribute: false }, marker: { attribute: false } };
  declare chart: Chart | undefined;
  declare marker: number | undefined;
  #plot: uPlot | undefined;
  #shape = "";
  #drawn: Chart | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** Where a drag began, as a share of the plot's width. */
  #dragStart: number | undefined;
  #isInSight = false;

  constructor() {
    super();
    const sighted = (isInSight: boolean): void => {
      this.#isInSight = isInSight;
      if (this.chart !== this.#drawn) this.#drawSoon(true);
    };
    whileConnected(this, (signal) => {
      followSize(this, () => this.refresh(), signal);
      followSight(this, sighted, signal);
    });
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#plot?.destroy();
    this.#plot = undefined;
  }

  /** uPlot is loaded on first use, so that it does not hold up the first picture. */
  async ready(): Promise<void> {
    library ??= await loadPart("plots");
    const { sheet } = library;
    // It comes first, so that the lab's own styles override it.
    const root = this.getRootNode() as Partial<ShadowRoot>;
    if (root.adoptedStyleSheets?.includes(sheet) === false)
      root.adoptedStyleSheets = [sheet, ...root.adoptedStyleSheets];
    await this.updateComplete;
  }

  refresh(): void {
    this.#drawn = undefined;
    this.#drawSoon();
  }

  drawNow(): void {
    this.#draw();
    // uPlot would draw in a microtask, unless a batch ends first.
    this.#plot?.batch(() => this.#plot?.redraw(false, true));
  }

  protected override render(): TemplateResult | typeof nothing {
    const { chart, marker } = this;
    if (!chart) return nothing;
    const at = marker === undefined ? -1 : chart.x.findLastIndex((x) => x <= marker);
    const entries = chart.series
      .filter(({ quiet }) => !quiet)
      .map(({ label, hue, style = "solid", values }) => {
        const value = values[at];
        return html`<li><i class="key hue-${hue} ${style}"></i>${label} <b>${typeof value === "number" ? brief(value) : ""}</b></li>`;
      });
    return html`<figure>
      <figcaption>${chart.title}</figcaption>${saveButton(chart.title)}
      <div class="canvas" aria-hidden="true" .style=${`--height: ${chart.height ?? HEIGHT}`}
        @pointerdown=${this.#drag} @pointermove=${this.#drag} @pointerup=${this.#drag} @pointercancel=${this.#drag}></div>
      ${chart.bands ? nothing : html`<ul class="legend"><li>${chart.xLabel} ${chart.x[at] ?? ""}</li>${entries}</ul>`}
    </figure>
    ${[0, 1, 2, 3].map((hue) => html`<i hidden class="probe hue-${hue}"></i>`)}`;
  }

  protected override updated(): void {
    this.#drawSoon();
  }

  /** The pictures come first. Plots follow in tasks of their own, a few times a second. */
  #drawSoon(isAfresh = !this.#isInSight): void {
    if (this.#timer !== undefined && !isAfresh) return;
    clearTimeout(this.#timer);
    const draw = async (): Promise<void> => {
      this.#timer = undefined;
      // Before the first step there is nothing to draw, and the line is needed for the solver.
      if (!library && !this.chart?.x.length) return;
      // Without the library the legend still gives the values, and the next chart tries again.
      await this.ready().catch(() => {});
      if (this.chart === this.#drawn) this.#plot?.redraw(false, false);
      else this.#draw();
    };
    this.#timer = setTimeout(draw, this.#isInSight ? DRAW_DELAY_MS : REST_MS);
  }

  #draw(): void {
    const { chart } = this;
    const box = this.querySelector<HTMLElement>(".canvas");
    if (!library || !chart || !box?.clientWidth) return;
    // uPlot knows nothing of a scaled slide. So it draws that much larger, and is scaled back.
    const zoom = Math.max(1, pixelRatio(box) / devicePixelRatio);
    const unit = zoom * textScale(box);
    const size = { width: Math.floor(zoom * box.clientWidth), height: Math.floor(zoom * box.clientHeight) };
    this.#drawn = chart;
    const floor = chart.yRange ? Number.NEGATIVE_INFINITY : FLOOR;
    const plotted = (value: unknown) => (Number.isFinite(value) ? Math.max(Number(value), floor) : null);
    const data: uPlot.AlignedData = [chart.x, ...chart.series.map(({ values }) => values.map(plotted))];
    const lines = chart.series.map(({ hue, style }) => [hue, style]);
    const shape = JSON.stringify([unit.toFixed(2), chart.logX, Boolean(chart.yRange), lines]);
    if (this.#plot && shape === this.#shape) {
      if (size.width !== this.#plot.width || size.height !== this.#plot.height) this.#plot.setSize(size);
      this.#plot.setData(data);
    } else {
      const colourOf = (hue: number): string =>
        getComputedStyle(this.querySelector(`.probe.hue-${hue}`) ?? this).color;
      const style = { unit, colourOf };
      const { plotOptions, annotate } = library;
      const options = plotOptions(chart, style, () => this.#drawn?.yRange);
      const draw = (plot: uPlot): void => this.#drawn && annotate(plot, this.#drawn, this.marker, style);
      this.#plot?.destroy();
      this.#plot = new library.uPlot({ ...size, ...options, hooks: { draw: [draw] } }, data, box);
      this.#shape = shape;
    }
    this.#plot.root.style.scale = String(1 / zoom);
  }

  /** uPlot's own selection mistakes screen pixels for its own in a scaled slide, and knows no fingers. */
  #drag(event: PointerEvent): void {
    const plot = this.#plot;
    if (!plot || !this.chart?.bands) return;
    const { left, width } = plot.over.getBoundingClientRect();
    const share = Math.min(1, Math.max(0, (event.clientX - left) / width));
    if (event.type === "pointerdown" && event.button === 0) {
      this.#dragStart = share;
      (event.currentTarget as Element).setPointerCapture(event.pointerId);
    }
    if (this.#dragStart === undefined) return;
    const { clientWidth, clientHeight } = plot.over;
    const from = clientWidth * Math.min(this.#dragStart, share);
    const to = clientWidth * Math.max(this.#dragStart, share);
    const isOver = event.type === "pointerup" || event.type === "pointercancel";
    plot.setSelect({ left: from, top: 0, width: isOver ? 0 : to - from, height: clientHeight }, false);
    if (isOver) this.#dragStart = undefined;
    if (event.type !== "pointerup" || to - from < SHORTEST_SELECTION * clientWidth) return;
    const detail = [from, to].map((place) => plot.posToVal(place, "x"));
    this.dispatchEvent(new CustomEvent("plot-select", { detail, bubbles: true }));
  }
}
