// What a plot is asked to draw.

export interface Series {
  label: string;
  /** One of the three line colours, or 3 for grey. */
  hue: number;
  style?: "solid" | "dashed" | "dotted" | "points";
  /** In pixels, beside 14 px text. */
  pointSize?: number;
  values: (number | null | undefined)[];
  /** Drawn, but left out of the legend. */
  quiet?: boolean;
  thin?: boolean;
  /** Written at the end of its line. */
  tag?: string;
}

/** A stretch of the x axis. */
export interface Band {
  kind: "outlier" | "gap";
  from: number;
  to: number;
}

export interface Chart {
  title: string;
  xLabel: string;
  x: number[];
  series: Series[];
  logX?: boolean;
  /** Without it the y axis is logarithmic. */
  yRange?: [number, number];
  /** In pixels, beside 14 px text. */
  height?: number;
  /** With them it is a signal in time. It has no legend, and a drag across it fires `plot-select`. */
  bands?: Band[];
  /** Named places on the x axis. */
  marks?: Record<string, number | undefined>;
  /** Each series has its own places, and its line runs on over the others'. */
  isOverlaid?: boolean;
}

export interface PlotStyle {
  /** What lengths and fonts are multiplied by. It is 1 for 14 px text on a page that is not scaled. */
  unit: number;
  colourOf(hue: number): string;
}

export type Curve = Omit<Series, "values"> & { points: [x: number, y: number | null | undefined][] };

/** Curves with their own x values, as one chart's. */
export function overlaid(curves: Curve[]): Pick<Chart, "x" | "series" | "isOverlaid"> {
  const x = [...new Set(curves.flatMap(({ points }) => points.map(([at]) => at)))].sort((a, b) => a - b);
  const series = curves.map(({ points, ...curve }) => {
    const values = new Map(points);
    return { ...curve, values: x.map((at) => values.get(at)) };
  });
  return { x, series, isOverlaid: true };
}
