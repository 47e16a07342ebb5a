// <denoiser-map>: a crystal map under its divider, with its controls.
import { html, type TemplateResult } from "lit";
import { checkbox } from "../../controls/controls.js";
import type { Overlay, Sides } from "./divided.js";
import { DividedView } from "./divided-view.js";

type MapDrawing = Omit<Sides, "overlay"> & Required<Pick<Sides, "steps">>;

export class MapView extends DividedView<MapDrawing> {
  #hasBoundaries = true;

  protected override render(): TemplateResult {
    const { width = 1, height = 1, steps: [across, down] = [1, 1] } = this.drawing ?? {};
    const toggle = (hasBoundaries: boolean): void => {
      this.#hasBoundaries = hasBoundaries;
      this.requestUpdate();
    };
    return html`${this.renderDivided("The map", (width * across) / (height * down))}
      ${this.renderButtons("Map", checkbox("Boundaries", this.#hasBoundaries, toggle))}`;
  }

  protected sidesOf(drawing: MapDrawing): Sides {
    const overlay: Overlay = (context, { width, height, dividerAt, cellWidth }) => {
      context.font = "600 13px system-ui, sans-serif";
      if (dividerAt > 70) label(context, "Before", 8, 8);
      if (width - dividerAt > 60) label(context, "After", width - 54, 8);
      drawScaleBar(context, cellWidth / drawing.steps[0], height);
    };
    return { ...drawing, hasBoundaries: this.#hasBoundaries, overlay };
  }
}

function label(context: CanvasRenderingContext2D, text: string, x: number, y: number, width = 0): void {
  context.fillStyle = "#000000c0";
  context.fillRect(x, y, Math.max(width, context.measureText(text).width) + 12, width ? 32 : 22);
  context.fillStyle = "white";
  context.fillText(text, x + 6, y + 16);
}

/** `scale` is in screen pixels a micrometre. */
function drawScaleBar(context: CanvasRenderingContext2D, scale: number, height: number): void {
  const power = 10 ** Math.floor(Math.log10(120 / scale));
  const length = power * ([5, 2].find((times) => times * power * scale <= 120) ?? 1);
  const top = height - 40;
  label(context, `${Number(length.toPrecision(1))} µm`, 8, top, length * scale);
  context.fillRect(14, top + 22, length * scale, 4);
}
