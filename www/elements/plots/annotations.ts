// What is drawn on top of a plot's curves.
import type uPlot from "uplot";
import type { Chart, PlotStyle } from "./chart.js";

export function annotate(
  plot: uPlot,
  chart: Chart,
  marker: number | undefined,
  { unit, colourOf }: PlotStyle,
): void {
  if (plot.data[0].length === 0) return;
  const { ctx, bbox } = plot;
  const pixel = unit * devicePixelRatio;
  const across = (x: number): number => plot.valToPos(x, "x", true);
  const rule = (x: number): void => ctx.fillRect(across(x) - 0.5, bbox.top, pixel, bbox.height);
  const write = (text: string, x: number, y: number): void => {
    const { width } = ctx.measureText(text);
    const fits = across(x) + width + 4 * pixel < ctx.canvas.width;
    ctx.fillText(text, across(x) + (fits ? 3 * pixel : -3 * pixel - width), y);
  };
  ctx.save();
  Object.assign(ctx, {
    font: `${11 * pixel}px system-ui, sans-serif`,
    textAlign: "left",
    textBaseline: "bottom",
  });

  ctx.fillStyle = "#888888aa";
  if (marker !== undefined) rule(marker);
  for (const [row, [name, x]] of Object.entries(chart.marks ?? {}).entries()) {
    if (x === undefined || x < (chart.x[0] ?? 0) || x > (chart.x.at(-1) ?? 0)) continue;
    ctx.fillStyle = colourOf(name === "best" ? 0 : 3);
    rule(x);
    write(name, x, bbox.top + 12 * (row + 1) * pixel);
  }

  // Runs end at much the same height, so each tag gets a row of its own.
  ctx.fillStyle = colourOf(3);
  for (const [row, { tag = "", values }] of chart.series.filter(({ tag }) => tag).entries()) {
    const end = chart.x[values.findLastIndex((value) => typeof value === "number")];
    if (end !== undefined) write(tag, end, bbox.top + bbox.height - 12 * row * pixel);
  }

  // Gaps are shaded. Outliers get a wedge, so that colour is not all that marks them.
  for (const { kind, from, to } of chart.bands ?? []) {
    const left = across(from);
    const right = across(to);
    const size = 4 * pixel;
    ctx.fillStyle = kind === "gap" ? "#88888838" : colourOf(1);
    if (kind === "gap") ctx.fillRect(left - 1, bbox.top, right - left + 2, bbox.height);
    else ctx.fill(new Path2D(`M${left - size} 0L${left} ${2 * size}H${right}L${right + size} 0z`));
  }
  ctx.restore();
}
