// Draws one pixel's directions on their circle, or on their sphere as it is seen along the grey axis.
import { pixelRatio } from "../../plots/screen.js";
import { colourOf } from "./colours.js";

export interface Readings {
  noisy: number[];
  restored: number[];
  truth: number[] | undefined;
}

/** The circle's radius and the width of its band of colours, as shares of half the canvas. */
const RADIUS = 0.82;
const BAND = 0.11;
/** To the right, upwards and towards the viewer. Red lies to the right, as it does on the circle. */
const AXES = [
  [2, -1, -1],
  [0, 1, -1],
  [1, 1, 1],
].map((axis) => axis.map((entry) => entry / Math.hypot(...axis)));

/** The scale behind the marks is the same for every pixel, so the last one is kept. */
let backdrop: { d: number; image: ImageData } | undefined;

export function drawDial(canvas: HTMLCanvasElement, { noisy, restored, truth }: Readings): void {
  const d = noisy.length;
  const side = Math.round(canvas.clientWidth * pixelRatio(canvas));
  const context = side > 0 && Object.assign(canvas, { width: side, height: side }).getContext("2d");
  if (!context) return;
  if (backdrop?.d !== d || backdrop.image.width !== side) backdrop = { d, image: scale(d, side) };
  context.putImageData(backdrop.image, 0, 0);
  const radius = (RADIUS * side) / 2;
  context.setTransform(radius, 0, 0, -radius, side / 2, side / 2);
  const place = (vector: number[]): number[] =>
    d === 2
      ? vector
      : AXES.map((axis) => axis.reduce((sum, entry, at) => sum + entry * (vector[at] ?? 0), 0));
  const mark = (vector: number[], lineWidth: number, tip: number, fill: string): void => {
    const [x = 0, y = 0] = place(vector);
    const spoke = new Path2D(`M0 0L${x} ${y}`);
    Object.assign(context, { strokeStyle: getComputedStyle(canvas).color, lineWidth, lineCap: "round" });
    if (lineWidth) context.stroke(spoke);
    context.beginPath();
    context.arc(x, y, tip, 0, 2 * Math.PI);
    Object.assign(context, {
      fillStyle: fill,
      strokeStyle: fill === "white" ? "black" : "white",
      lineWidth: 0.025,
    });
    context.fill();
    context.stroke();
  };
  if (truth) mark(truth, 0.018, 0, "white");
  mark(restored, 0.06, 0.1, "white");
  mark(noisy, 0, 0.075, "black");
}

function scale(d: number, side: number): ImageData {
  const image = new ImageData(side, side);
  const pixel = 2 / (RADIUS * side);
  for (let at = 0; at < side * side; at++) {
    const [x, y] = [((at % side) + 0.5 - side / 2) * pixel, (side / 2 - Math.floor(at / side) - 0.5) * pixel];
    const reach = Math.hypot(x, y);
    const parts = [x, y, Math.sqrt(Math.max(0, 1 - reach * reach))];
    const onSphere = [0, 1, 2].map((row) =>
      AXES.reduce((sum, axis, at) => sum + (axis[row] ?? 0) * (parts[at] ?? 0), 0),
    );
    // Only an eighth of the sphere holds colours. The rest is dimmed.
    const light = d === 2 ? 1 : Math.min(...onSphere) < 0 ? 0.22 : 1.15;
    const colour = colourOf(d === 2 ? [x / reach, y / reach] : onSphere, d, 0);
    const inside = d === 2 ? BAND - Math.abs(reach - 1) : 1 - reach;
    image.data.set(
      [...colour.map((value) => 255 * light * value + (light < 1 ? 30 : 0)), 255 * (inside / pixel + 0.5)],
      4 * at,
    );
  }
  return image;
}
