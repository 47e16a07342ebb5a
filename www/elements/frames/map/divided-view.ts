// What a crystal map and a picture of directions share: before and after under a divider.
import { html, nothing, type TemplateResult } from "lit";
import { askToSave, button } from "../../controls/controls.js";
import { LazyView } from "../lazy-view.js";
import { DividedPicture, type Sides } from "./divided.js";

export abstract class DividedView<Drawing> extends LazyView<DividedPicture, Drawing> {
  static override properties = {
    ...LazyView.properties,
    onPoint: { attribute: false },
    divider: { state: true },
  };
  declare onPoint: ((node: number) => void) | undefined;
  declare divider: number;

  protected abstract sidesOf(drawing: Drawing): Sides;

  constructor() {
    super();
    this.divider = 0.5;
  }

  /** `shape` is the picture's width over its height. */
  protected renderDivided(name: string, shape: number): TemplateResult {
    const slide = (event: Event): void => {
      this.divider = (event.target as HTMLInputElement).valueAsNumber;
    };
    return html`<div class="divided"><canvas tabindex="0" role="img" aria-label="${name}. Arrow keys pan; plus and minus zoom." .style=${`aspect-ratio: ${shape}`}></canvas>
      <input type="range" aria-label="Divider between before and after" min="0" max="1" step="0.002" .value=${String(this.divider)} @input=${slide}></div>`;
  }

  protected renderButtons(title: string, others: unknown = nothing): TemplateResult {
    const zoom = (factor: number) => () => this.viewer?.move(0, 0, factor);
    return html`<div class="row">
      ${button("Zoom in", zoom(2))}${button("Zoom out", zoom(0.5))}${button("Save as PNG", () => askToSave(this.parentElement, title))}${others}
    </div>`;
  }

  protected async create(canvas: HTMLCanvasElement, signal: AbortSignal): Promise<DividedPicture> {
    return new DividedPicture(canvas, (node) => this.onPoint?.(node), signal);
  }

  protected show(picture: DividedPicture, drawing: Drawing): void {
    picture.show({ ...this.sidesOf(drawing), divider: this.divider });
  }
}
