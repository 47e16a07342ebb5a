// The estimated blur, beside the true one if that is known.
import { html, nothing, type TemplateResult } from "lit";
import { toPicture } from "../../state/qr/fields.js";
import { saveButton } from "../controls/controls.js";
import { painted, putPicture } from "./paint.js";

export function kernels(
  estimated: Float32Array | undefined,
  truth: Float32Array | undefined,
): TemplateResult {
  const tile = (name: string, kernel: Float32Array | undefined): unknown =>
    kernel
      ? html`<div><canvas role="img" aria-label="The ${name} blur" ${painted([kernel], (canvas) => draw(canvas, kernel))}></canvas>${name}</div>`
      : nothing;
  return html`<figure class="kernel">
    <figcaption>Blur</figcaption>${saveButton("Blur")}
    <div class="tiles hint">${tile("estimated", estimated)}${tile("true", truth)}</div>
  </figure>`;
}

function draw(canvas: HTMLCanvasElement, kernel: Float32Array): void {
  const side = Math.sqrt(kernel.length);
  const peak = Math.max(...kernel);
  const field = Float32Array.from(
    { length: 3 * kernel.length },
    (_, at) => (2 * (kernel[Math.floor(at / 3)] ?? 0)) / peak - 1,
  );
  putPicture(canvas, toPicture(field, { width: side, height: side }));
}
