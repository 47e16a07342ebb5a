// The RGB cube, with a sample of the pixels inside it.

import type { Field } from "../../state/qr/fields.js";
import { CORNERS, cubeEdges, projected } from "../controls/cube.js";

const SIDE = 560;
const SAMPLES = 2400;

/** Each dot stands where `field` has its pixel, in the colour that `colours` gives it. */
export function drawCube(canvas: HTMLCanvasElement, field: Field, colours: Field): void {
  Object.assign(canvas, { width: SIDE, height: SIDE });
  const context = canvas.getContext("2d");
  if (!context) return;
  context.fillStyle = "#8b8d94";
  context.fillRect(0, 0, SIDE, SIDE);

  context.lineWidth = 2;
  context.strokeStyle = "#2a2b30";
  for (const [from = [], to = []] of cubeEdges()) {
    context.moveTo(...project(from));
    context.lineTo(...project(to));
  }
  context.stroke();
  context.lineWidth = 4;
  for (const vector of CORNERS) {
    context.beginPath();
    context.arc(...project(vector), 14, 0, 2 * Math.PI);
    context.strokeStyle = css(vector);
    context.stroke();
  }

  const pixel = (values: Field, at: number): number[] => [...values.subarray(3 * at, 3 * at + 3)];
  for (let sample = 0; sample < SAMPLES; sample++) {
    // Steps of the golden ratio cover the picture evenly and miss its grid.
    const at = Math.floor(((sample * 0.618033988749895) % 1) * (field.length / 3));
    const [x, y] = project(pixel(field, at));
    context.fillStyle = css(pixel(colours, at));
    context.fillRect(x - 3, y - 3, 6, 6);
  }
}

function project(point: number[]): [number, number] {
  const [across, down] = projected(point);
  return [SIDE * (0.5 + 0.25 * across), SIDE * (0.5 + 0.25 * down)];
}

function css(colour: number[]): string {
  return `rgb(${colour.map((value) => 127.5 * (value + 1)).join(" ")})`;
}
