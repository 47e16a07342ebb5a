// All that draws a plot, which is loaded when one first has data.
import styles from "uplot/dist/uPlot.min.css?inline";

export { default as uPlot } from "uplot";
export { annotate } from "./annotations.js";
export { plotOptions } from "./plot-options.js";

export const sheet = new CSSStyleSheet();
sheet.replaceSync(styles);
