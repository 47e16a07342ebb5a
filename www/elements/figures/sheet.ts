// One panel of a figure: an SVG that is drawn on in the units of the mathematics.
import { html, type SVGTemplateResult, svg, type TemplateResult } from "lit";

export type Point = readonly number[];
export type Span = readonly [from: number, to: number];

/** The SVG's own units are about pixels on a phone, which keeps its text readable there. */
export const SHEET_WIDTH = 300;
const ARROWHEAD = 8;

export class Sheet {
  readonly across: Span;
  readonly up: Span;
  readonly height: number;
  readonly width: number;

  /** The spans reach to the sheet's edges. Without a `height`, both axes have the same scale. */
  constructor(across: Span, up: Span, height?: number, width = SHEET_WIDTH) {
    this.across = across;
    this.up = up;
    this.width = width;
    this.height = height ?? (width * (up[1] - up[0])) / (across[1] - across[0]);
  }

  /** In shares of the sheet, from its top left. */
  shares([x = 0, y = 0]: Point): [number, number] {
    const { across, up } = this;
    return [(x - across[0]) / (across[1] - across[0]), (up[1] - y) / (up[1] - up[0])];
  }

  /** The reverse. */
  pointAt(right: number, down: number): [number, number] {
    const { across, up } = this;
    return [across[0] + right * (across[1] - across[0]), up[1] - down * (up[1] - up[0])];
  }

  /** In the SVG's units. */
  at(point: Point): [number, number] {
    const [right, down] = this.shares(point);
    return [right * this.width, down * this.height];
  }

  line(points: Point[], style: string): SVGTemplateResult {
    return svg`<polyline class=${style} points=${this.#points(points)} />`;
  }

  area(points: Point[], style: string): SVGTemplateResult {
    return svg`<polygon class=${style} points=${this.#points(points)} />`;
  }

  box([left = 0, bottom = 0]: Point, [right = 0, top = 0]: Point, style: string): SVGTemplateResult {
    const across = [left, right, right, left];
    return this.area(
      across.map((x, at) => [x, at < 2 ? bottom : top]),
      style,
    );
  }

  /** A square in the colour of one channel or of three, each from −1 to 1. */
  pixel(centre: Point, side: number, channels: number[]): SVGTemplateResult {
    const [x, y] = this.at(centre);
    return svg`<rect class="pixel" x=${x - side / 2} y=${y - side / 2} width=${side} height=${side} rx="2" fill=${colourOf(channels)} />`;
  }

  dot(centre: Point, style: string, radius = 4): SVGTemplateResult {
    const [x, y] = this.at(centre);
    return svg`<circle class="dot ${style}" cx=${x} cy=${y} r=${radius} />`;
  }

  arrow(from: Point, to: Point, style: string): SVGTemplateResult {
    const [[left, top], [x, y]] = [this.at(from), this.at(to)];
    const length = Math.hypot(x - left, y - top);
    const head = Math.min(ARROWHEAD, length);
    const turn = (Math.atan2(y - top, x - left) * 180) / Math.PI;
    return svg`<g class="arrow ${style}" transform="translate(${x} ${y}) rotate(${turn})">
      <path d="M${-length} 0H${-head}" /><polygon points="0,0 ${-head},${head / 2} ${-head},${-head / 2}" />
    </g>`;
  }

  /** The `shift` is in the SVG's units, to the right and down. */
  text(place: Point, text: string, style = "", [right = 0, down = 0]: Point = []): SVGTemplateResult {
    const [x, y] = this.at(place);
    return svg`<text class=${style} x=${x + right} y=${y + down}>${text}</text>`;
  }

  /** The figure's caption says in words what the marks show. */
  render(title: unknown, marks: unknown[], handles: unknown[] = []): TemplateResult {
    return html`<figure .style=${`--width: ${this.width / SHEET_WIDTH}`}>
      <figcaption>${title}</figcaption>
      <div class="sheet"><svg viewBox="0 0 ${this.width} ${this.height}" aria-hidden="true">${marks}</svg>${handles}</div>
    </figure>`;
  }

  #points(points: Point[]): string {
    return points.map((point) => this.at(point).map((along) => along.toFixed(1))).join(" ");
  }
}

export function circle([x = 0, y = 0]: Point, radius: number): Point[] {
  const CORNERS = 96;
  return Array.from({ length: CORNERS }, (_, at) => {
    const [across, up] = direction((2 * Math.PI * at) / CORNERS);
    return [x + radius * across, y + radius * up];
  });
}

export function direction(angle: number): [number, number] {
  return [Math.cos(angle), Math.sin(angle)];
}

export function plus(a: Point, b: Point, times = 1): number[] {
  return a.map((value, at) => value + times * (b[at] ?? 0));
}

export function clamped(value: number, [least, most]: Span = [-1, 1]): number {
  return Math.min(most, Math.max(least, value));
}

export function colourOf(channels: Point): string {
  return `rgb(${[0, 1, 2].map((at) => Math.round(127.5 * (1 + clamped(channels[at % channels.length] ?? 0))))})`;
}
