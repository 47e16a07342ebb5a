// <denoiser-plot>: a small line chart whose legend gives the values at a marked place.
import { html, LitElement, nothing, type TemplateResult } from "lit";
import type uPlot from "uplot";
import { annotate } from "./annotations.js";
import type { Chart } from "./chart.js";
import { darkScheme } from "./colour-scheme.js";
import { brief } from "./words.js";

/** Stands in for zero on a logarithmic axis. */
const FLOOR = 1e-10;
const HEIGHT = 120;
const DRAW_DELAY_MS = 80;
/** Out of sight, a plot waits until its data have rested this long. */
const REST_MS = 400;
const DASHES = { solid: [], dashed: [5, 4], dotted: [2, 3], points: [] };

export class Plot extends LitElement {
  static override properties = { chart: { attribute: false }, marker: { attribute: false } };
  declare chart: Chart | undefined;
  declare marker: number | undefined;
  #plot: uPlot | undefined;
  #shape = "";
  #width = 0;
  #drawn: Chart | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  readonly #resizes = new ResizeObserver(([entry]) => {
    [this.#width, this.#drawn] = [Math.floor(entry?.contentRect.width ?? 0), undefined];
    this.#drawSoon();
  });
  #isInSight = false;
  readonly #sightings = new IntersectionObserver((entries) => {
    this.#isInSight = entries.at(-1)?.isIntersecting === true;
    if (this.chart !== this.#drawn) this.#drawSoon(true);
  });
  readonly #recolour = (): void => this.#plot?.redraw(false, true);

  /** It lives in a lab's shadow root and shares its styles. */
  protected override createRenderRoot(): HTMLElement {
    return this;
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.#resizes.observe(this);
    this.#sightings.observe(this);
    darkScheme.addEventListener("change", this.#recolour);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#resizes.disconnect();
    this.#sightings.disconnect();
    darkScheme.removeEventListener("change", this.#recolour);
    this.#plot?.destroy();
    this.#plot = undefined;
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
      <figcaption>${chart.title}</figcaption>
      <div class="canvas" aria-hidden="true" .style=${`height: ${chart.height ?? HEIGHT}px`}></div>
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
    this.#timer = setTimeout(
      async () => {
        this.#timer = undefined;
        // On first use, since setting up its locale and time zone would hold up the first picture.
        const { default: Library } = await import("uplot");
        if (this.chart === this.#drawn) this.#plot?.redraw(false, false);
        else this.#draw(Library);
      },
      this.#isInSight ? DRAW_DELAY_MS : REST_MS,
    );
  }

  #draw(Library: typeof uPlot): void {
    const [chart, box] = [this.chart, this.querySelector<HTMLElement>(".canvas")];
    if (!chart || !box || !this.#width || !this.isConnected) return;
    const size = { width: this.#width, height: chart.height ?? HEIGHT };
    this.#drawn = chart;
    const plotted = (value: number | null | undefined): number | null =>
      typeof value !== "number" || !Number.isFinite(value)
        ? null
        : chart.yRange
          ? value
          : Math.max(value, FLOOR);
    const data: uPlot.AlignedData = [chart.x, ...chart.series.map(({ values }) => values.map(plotted))];
    const shape = JSON.stringify([
      chart.logX,
      Boolean(chart.yRange),
      chart.series.map(({ hue, style }) => [hue, style]),
    ]);
    if (this.#plot && shape === this.#shape) {
      if (size.width !== this.#plot.width) this.#plot.setSize(size);
      this.#plot.setData(data);
    } else {
      this.#plot?.destroy();
      [this.#plot, this.#shape] = [new Library({ ...size, ...this.#options(chart) }, data, box), shape];
    }
  }

  #options({ series, logX, yRange, bands, isOverlaid }: Chart): Omit<uPlot.Options, "width" | "height"> {
    const colourOf = (selector: string) => (): string =>
      getComputedStyle(this.querySelector(selector) ?? this).color;
    const axis: uPlot.Axis = {
      stroke: colourOf(".probe.hue-3"),
      font: "11px system-ui, sans-serif",
      gap: 3,
      ticks: { show: false },
      grid: { stroke: "#88888830", width: 1 },
      filter: (_, splits) => splits,
      values: (_, splits) =>
        splits.map((split) => (split > 0 && split < 0.005 ? split.toExponential(0) : brief(split))),
    };
    const logarithmic: uPlot.Axis = { splits: (_plot, _axis, least, most) => decades(least, most) };
    // Close up, neighbouring ticks differ only in their late digits.
    const exact: uPlot.Axis = {
      values: (_, splits) =>
        splits.map((split) =>
          Math.abs(split) < 1e7
            ? String(Number(split.toPrecision(8)))
            : Number(split.toPrecision(6)).toExponential(),
        ),
    };
    const wholeNumbers: uPlot.Axis = {
      space: 42,
      incrs: [1, 10, 100, 1e3, 1e4, 1e5, 1e6].flatMap((unit) => [unit, 2 * unit, 5 * unit]),
    };
    return {
      legend: { show: false },
      cursor: { show: Boolean(bands), y: false, points: { show: false }, drag: { setScale: false } },
      padding: [8, 14, 0, 0],
      scales: {
        x: {
          time: false,
          distr: logX ? 3 : 1,
          range: (_, least, most) => [least ?? 1, most > least ? most : (least ?? 1) + 1],
        },
        y: yRange
          ? { range: () => this.#drawn?.yRange ?? yRange }
          : { distr: 3, range: (_, least, most) => wholeDecades(least ?? 1, most ?? 1) },
      },
      axes: [
        { ...axis, size: 20, ...(logX ? logarithmic : bands ? { space: 80, ...exact } : wholeNumbers) },
        { ...axis, size: 42, ...(yRange ? { space: 22, ...exact } : logarithmic) },
      ],
      series: [
        {},
        ...series.map(({ hue, style = "solid", quiet, thin }): uPlot.Series => {
          const stroke = colourOf(`.probe.hue-${hue}`);
          const points = {
            show: style === "points" || ((plot: uPlot) => plot.data[0].length < 2),
            size: 3,
            width: 0,
            fill: stroke,
          };
          return {
            stroke,
            points,
            spanGaps: isOverlaid,
            dash: DASHES[style],
            alpha: quiet ? 0.5 : 1,
            width: style === "points" ? 0 : quiet || thin ? 1 : 2,
          };
        }),
      ],
      hooks: {
        draw: [
          (plot) =>
            this.#drawn && annotate(plot, this.#drawn, this.marker, (hue) => colourOf(`.probe.hue-${hue}`)()),
        ],
        setSelect: [(plot) => this.#select(plot)],
      },
    };
  }

  #select(plot: uPlot): void {
    const { left, width } = plot.select;
    const detail = [left, left + width].map((place) => plot.posToVal(place, "x"));
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (width > 4) this.dispatchEvent(new CustomEvent("plot-select", { detail, bubbles: true }));
  }
}

function wholeDecades(least: number, most: number): [number, number] {
  const low = Math.floor(Math.log10(least));
  return [10 ** low, 10 ** Math.max(low + 1, Math.ceil(Math.log10(most)))];
}

/** At most four powers of ten. */
function decades(least: number, most: number): number[] {
  const [low, high] = [Math.ceil(Math.log10(least) - 1e-9), Math.floor(Math.log10(most) + 1e-9)];
  const step = Math.max(1, Math.ceil((high - low) / 3));
  return Array.from({ length: Math.floor((high - low) / step) + 1 }, (_, at) =>
    Number(`1e${high - at * step}`),
  ).reverse();
}
