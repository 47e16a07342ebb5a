// <denoiser-map>: a crystal map under its divider, with its controls.
import { html, type TemplateResult } from "lit";
import { checkbox } from "../../controls/controls.js";
import { DividedView } from "./divided-view.js";
import type { MapDrawing } from "./types.js";
import { createMapViewer } from "./viewer.js";

export class MapView extends DividedView<MapDrawing> {
  protected readonly create = createMapViewer;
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

  protected override show(): void {
    if (this.drawing)
      this.viewer?.show({ ...this.drawing, hasBoundaries: this.#hasBoundaries }, this.divider);
  }
}
