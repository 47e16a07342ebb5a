// A chart's axes and lines, as uPlot's options.
import type uPlot from "uplot";
import { brief } from "../../state/words.js";
import type { Chart, PlotStyle } from "./chart.js";

const DASHES = { solid: [], dashed: [5, 4], dotted: [2, 3], points: [] };

/** The options outlive the chart, so the range of y is asked for at each drawing. */
export function plotOptions(
  { series, logX, yRange, bands, isOverlaid }: Chart,
  { unit, colourOf }: PlotStyle,
  currentYRange: () => Chart["yRange"],
): Omit<uPlot.Options, "width" | "height"> {
  const axis: uPlot.Axis = {
    stroke: () => colourOf(3),
    font: `${Math.round(11 * unit)}px system-ui, sans-serif`,
    gap: 3 * unit,
    space: 50 * unit,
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
    space: 42 * unit,
    incrs: [1, 10, 100, 1e3, 1e4, 1e5, 1e6].flatMap((unit) => [unit, 2 * unit, 5 * unit]),
  };
  return {
    legend: { show: false },
    cursor: { show: false },
    padding: [8 * unit, 14 * unit, 0, 0],
    scales: {
      x: {
        time: false,
        distr: logX ? 3 : 1,
        range: (_, least, most) => [least ?? 1, most > least ? most : (least ?? 1) + 1],
      },
      y: yRange
        ? { range: () => currentYRange() ?? yRange }
        : { distr: 3, range: (_, least, most) => wholeDecades(least ?? 1, most ?? 1) },
    },
    axes: [
      {
        ...axis,
        size: Math.round(20 * unit),
        ...(logX ? logarithmic : bands ? { space: 80 * unit, ...exact } : wholeNumbers),
      },
      { ...axis, size: Math.round(42 * unit), ...(yRange ? { space: 22 * unit, ...exact } : logarithmic) },
    ],
    series: [
      {},
      ...series.map(({ hue, style = "solid", pointSize = 3, quiet, thin }): uPlot.Series => {
        const stroke = (): string => colourOf(hue);
        const points = {
          show: style === "points" || ((plot: uPlot) => plot.data[0].length < 2),
          size: pointSize * unit,
          width: 0,
          fill: stroke,
        };
        return {
          stroke,
          points,
          spanGaps: isOverlaid,
          dash: DASHES[style].map((length) => length * unit),
          alpha: quiet ? 0.5 : 1,
          width: style === "points" ? 0 : quiet || thin ? unit : 2 * unit,
        };
      }),
    ],
  };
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
