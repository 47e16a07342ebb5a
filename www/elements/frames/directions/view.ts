// <denoiser-directions>: lays out a picture of directions.
import { html, nothing, type TemplateResult } from "lit";
import { DividedView } from "../map/divided-view.js";
import { type DirectionsDrawing, sizeOf } from "./types.js";
import { createDirectionsViewer } from "./viewer.js";

export class DirectionsView extends DividedView<DirectionsDrawing> {
  protected readonly create = createDirectionsViewer;

  protected override render(): TemplateResult {
    const { signal, notes = [], rings = [] } = this.drawing ?? {};
    const [width, height] = signal ? sizeOf(signal) : [1, 1];
    const [noisy, restored, plain] = notes;
    return html`<figure>
        <figcaption><b>Noisy <span>${noisy}</span></b><b>Restored <span>${restored}</span></b></figcaption>
        ${this.renderDivided("The picture", width / height)}
      </figure>
      <div class="lesser">
        ${signal?.truth ? html`<figure class="plain"><figcaption><b>Plain angle <span>${plain}</span></b></figcaption><canvas role="img" aria-label="The same smoothing of the plain angle, which tears where red wraps round"></canvas></figure>` : nothing}
        <figure class="dial"><figcaption>One pixel</figcaption><canvas role="img" aria-label="The marked pixel on its ${signal?.d === 3 ? "sphere" : "circle"}"></canvas></figure>
      </div>
      <ul class="legend"><li>One pixel: ○ noisy ● restored${signal?.truth ? " ― true" : ""}</li>
        ${rings.length ? html`<li>Rings: not tight</li>` : nothing}</ul>
      ${this.renderButtons("Picture")}`;
  }
}
