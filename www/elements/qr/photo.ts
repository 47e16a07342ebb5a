// <denoiser-photo>: a photo with the code's outline on it. Its corners can be dragged, or moved by arrow keys.
import { html, LitElement, nothing, type PropertyValues, svg, type TemplateResult } from "lit";
import type { Point } from "../../api/types.js";
import { ARROWS } from "../shared/controls.js";
import { counted } from "../shared/words.js";
import type { Photo } from "./experiment.js";
import { painted } from "./paint.js";

const CORNERS = ["Top left", "Top right", "Bottom right", "Bottom left"];
const PREVIEW_SIDE = 1000;
const KEY_PAUSE_MS = 400;

export class PhotoView extends LitElement {
  static override properties = {
    photo: { attribute: false },
    onCorners: { attribute: false },
    corners: { state: true },
  };
  declare photo: Photo | undefined;
  /** Without it the outline is fixed. */
  declare onCorners: ((corners: Point[]) => void) | undefined;
  declare corners: Point[];
  #keyTimer: ReturnType<typeof setTimeout> | undefined;

  protected override createRenderRoot(): HTMLElement {
    return this;
  }

  protected override willUpdate(changed: PropertyValues): void {
    if (!changed.has("photo") || !this.photo) return;
    const { scan, corners, bitmap } = this.photo;
    const inset = [
      [0.2, 0.2],
      [0.8, 0.2],
      [0.8, 0.8],
      [0.2, 0.8],
    ] as const;
    this.corners =
      corners ?? scan.symbol?.corners ?? inset.map(([x, y]) => [x * bitmap.width, y * bitmap.height]);
  }

  protected override render(): TemplateResult | typeof nothing {
    if (!this.photo) return nothing;
    const { bitmap, scan, corners } = this.photo;
    const { width, height } = bitmap;
    const outline = svg`<polygon points=${this.corners.join(" ")} />`;
    const needsHelp = this.onCorners && (scan.failures.length > 0 || corners);
    return html`<div class="photo ${needsHelp ? "large" : ""}" .style=${`--shape: ${Math.min(8, Math.max(0.25, width / height))}`}>
      <canvas role="img" aria-label="The photo, with the code's outline" ${painted([bitmap], (canvas) => drawPreview(canvas, bitmap))}></canvas>
      <svg viewBox="0 0 ${width} ${height}" preserveAspectRatio="none" aria-hidden="true">${outline}${outline}</svg>
      ${(this.onCorners ? this.corners : []).map(
        (
          [x, y],
          corner,
        ) => html`<button aria-label="${CORNERS[corner]} corner" .style=${`left: ${(100 * x) / width}%; top: ${(100 * y) / height}%`}
          @pointerdown=${(event: PointerEvent) => (event.target as Element).setPointerCapture(event.pointerId)}
          @pointermove=${(event: PointerEvent) => this.#drag(corner, event, bitmap)} @pointerup=${() => this.onCorners?.(this.corners)}
          @keydown=${(event: KeyboardEvent) => this.#nudge(corner, event, bitmap)}></button>`,
      )}
    </div>`;
  }

  #drag(corner: number, event: PointerEvent, bitmap: ImageBitmap): void {
    const box = this.firstElementChild?.getBoundingClientRect();
    if (!box || !(event.target as Element).hasPointerCapture(event.pointerId)) return;
    this.#move(
      corner,
      [
        ((event.clientX - box.left) / box.width) * bitmap.width,
        ((event.clientY - box.top) / box.height) * bitmap.height,
      ],
      bitmap,
    );
  }

  #nudge(corner: number, event: KeyboardEvent, bitmap: ImageBitmap): void {
    const [arrow, point] = [ARROWS[event.key], this.corners[corner]];
    if (!arrow || !point) return;
    event.preventDefault();
    const step = Math.max(bitmap.width, bitmap.height) / (event.shiftKey ? 25 : 250);
    this.#move(corner, [point[0] + step * arrow[0], point[1] + step * arrow[1]], bitmap);
    clearTimeout(this.#keyTimer);
    this.#keyTimer = setTimeout(() => this.onCorners?.(this.corners), KEY_PAUSE_MS);
  }

  #move(corner: number, [x, y]: Point, { width, height }: ImageBitmap): void {
    this.corners = this.corners.with(corner, [
      Math.min(width, Math.max(0, x)),
      Math.min(height, Math.max(0, y)),
    ]);
  }
}

/** What the scan of the photo itself found. */
export function finding({ scan: { symbol, payloads, failures }, corners }: Photo): string {
  const drag = "Drag the four handles onto the code's outer corners";
  if (!symbol) return `no code found. ${drag}, if it has one.`;
  if (corners && payloads.length === 0) return `no code read within these corners. ${drag}.`;
  const found = `a code of ${symbol.modules} × ${symbol.modules} modules`;
  if (failures.length === 0)
    return `${found}, read whole. Below it is straightened and corrected for light and colour.`;
  return `${found}, with ${counted(failures.length, "layer")} unread. If the outline is off, drag its corners.`;
}

function drawPreview(canvas: HTMLCanvasElement, bitmap: ImageBitmap): void {
  const scale = Math.min(4, PREVIEW_SIDE / Math.max(bitmap.width, bitmap.height));
  const [width, height] = [Math.ceil(bitmap.width * scale), Math.ceil(bitmap.height * scale)];
  const context = Object.assign(canvas, { width, height }).getContext("2d");
  if (!context) return;
  Object.assign(context, { fillStyle: "white", imageSmoothingEnabled: scale < 1 });
  context.fillRect(0, 0, width, height);
  context.drawImage(bitmap, 0, 0, width, height);
}
