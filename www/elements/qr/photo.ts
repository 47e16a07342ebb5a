// <denoiser-photo>: a photo with the code's outline on it. Its corners can be dragged, or moved by arrow keys.
import { html, nothing, type PropertyValues, svg, type TemplateResult } from "lit";
import type { Point } from "../../api/types.js";
import type { Photo } from "../../state/qr/rules.js";
import { squareOf } from "../../worker/shared.js";
import { ARROWS } from "../plots/screen.js";
import { InnerElement } from "../plots/views.js";
import { painted } from "./paint.js";

const CORNERS = ["Top left", "Top right", "Bottom right", "Bottom left"];
const PREVIEW_SIDE = 1000;
const KEY_PAUSE_MS = 400;

export class PhotoView extends InnerElement {
  static override properties = {
    photo: { attribute: false },
    onCorners: { attribute: false },
    corners: { state: true },
  };
  declare photo: Photo | undefined;
  /** Without it the outline is fixed. */
  declare onCorners: ((corners: Point[]) => void) | undefined;
  declare corners: Point[];
  #crop = new DOMRect();
  #needsHelp = false;
  #keyTimer: ReturnType<typeof setTimeout> | undefined;

  protected override willUpdate(changed: PropertyValues): void {
    if (!changed.has("photo") || !this.photo) return;
    const { scan, corners, bitmap } = this.photo;
    const { width, height } = bitmap;
    const inset = squareOf(0.2, 0.8).map(([x, y]): Point => [x * width, y * height]);
    const isNewPicture = bitmap !== (changed.get("photo") as Photo | undefined)?.bitmap;
    // A photo with given corners answers an earlier drag, and must not undo the drags that came after it.
    if (isNewPicture || !corners) this.corners = corners ?? scan.symbol?.corners ?? inset;
    // The view stays put while the corners move, or the handles would jump away from the pointer.
    if (isNewPicture) {
      this.#crop = cropOf(this.photo);
      this.#needsHelp = scan.failures.length > 0 || this.photo.codes.length > 1;
    }
  }

  protected override render(): TemplateResult | typeof nothing {
    if (!this.photo) return nothing;
    const { bitmap } = this.photo;
    const crop = this.#crop;
    const outline = svg`<polygon points=${this.corners.join(" ")} />`;
    const { codes, picked } = this.photo;
    const others = codes.map(({ symbol }, at) =>
      at === picked ? nothing : svg`<polygon class="other" points=${symbol?.corners.join(" ") ?? ""} />`,
    );
    const place = ([x, y]: Point): string =>
      `left: ${(100 * (x - crop.x)) / crop.width}%; top: ${(100 * (y - crop.y)) / crop.height}%`;
    return html`<div class="photo ${this.#needsHelp ? "large" : ""}" .style=${`--shape: ${Math.min(8, Math.max(0.25, crop.width / crop.height))}`}>
      <canvas role="img" aria-label="The photo, with the code's outline" ${painted([bitmap], (canvas) => drawPreview(canvas, bitmap, crop))}></canvas>
      <svg viewBox="${crop.x} ${crop.y} ${crop.width} ${crop.height}" preserveAspectRatio="none" aria-hidden="true"><g>${others}</g>${outline}${outline}</svg>
      ${(codes.length > 1 ? codes : []).map(({ symbol }, at) => html`<b class="number" aria-hidden="true" .style=${place(centre(symbol?.corners ?? []))}>${at + 1}</b>`)}
      ${(this.onCorners ? this.corners : []).map(
        (point, corner) => html`<button aria-label="${CORNERS[corner]} corner" .style=${place(point)}
          @pointerdown=${(event: PointerEvent) => (event.target as Element).setPointerCapture(event.pointerId)}
          @pointermove=${(event: PointerEvent) => this.#drag(corner, event)} @pointerup=${() => this.onCorners?.(this.corners)}
          @keydown=${(event: KeyboardEvent) => this.#nudge(corner, event)}></button>`,
      )}
    </div>`;
  }

  #drag(corner: number, event: PointerEvent): void {
    const box = this.firstElementChild?.getBoundingClientRect();
    const { x, y, width, height } = this.#crop;
    if (!box || !(event.target as Element).hasPointerCapture(event.pointerId)) return;
    this.#move(corner, [
      x + ((event.clientX - box.left) / box.width) * width,
      y + ((event.clientY - box.top) / box.height) * height,
    ]);
  }

  #nudge(corner: number, event: KeyboardEvent): void {
    const arrow = ARROWS[event.key];
    const point = this.corners[corner];
    if (!arrow || !point) return;
    event.preventDefault();
    const step = Math.max(this.#crop.width, this.#crop.height) / (event.shiftKey ? 25 : 250);
    this.#move(corner, [point[0] + step * arrow[0], point[1] + step * arrow[1]]);
    clearTimeout(this.#keyTimer);
    this.#keyTimer = setTimeout(() => this.onCorners?.(this.corners), KEY_PAUSE_MS);
  }

  /** A handle stops where it would fold the outline. */
  #move(corner: number, [x, y]: Point): void {
    const { left, top, right, bottom } = this.#crop;
    const moved = this.corners.with(corner, [
      Math.min(right, Math.max(left, x)),
      Math.min(bottom, Math.max(top, y)),
    ]);
    if (isConvex(moved)) this.corners = moved;
  }
}

function centre(corners: Point[]): Point {
  return corners.reduce(([x, y], corner) => [x + corner[0] / 4, y + corner[1] / 4], [0, 0]);
}

function isConvex(corners: Point[]): boolean {
  return corners.every(([x, y], at) => {
    const [[ax, ay] = [0, 0], [bx, by] = [0, 0]] = [corners.at(at - 3), corners.at(at - 1)];
    return (ax - x) * (by - y) > (ay - y) * (bx - x);
  });
}

/** The whole photo, unless its one code was read and fits in a square of it. */
function cropOf({ bitmap: { width, height }, scan, codes }: Photo): DOMRect {
  const [xs = [], ys = []] = [0, 1].map(
    (axis) => scan.symbol?.corners.map((corner) => corner[axis] ?? 0) ?? [],
  );
  const extent = Math.max(...[xs, ys].map((values) => Math.max(...values) - Math.min(...values)));
  if (scan.payloads.length === 0 || codes.length > 1 || 1.2 * extent >= Math.min(width, height))
    return new DOMRect(0, 0, width, height);
  const side = Math.min(1.8 * extent, width, height);
  const start = (values: number[], length: number): number =>
    Math.min(length - side, Math.max(0, (Math.max(...values) + Math.min(...values) - side) / 2));
  return new DOMRect(start(xs, width), start(ys, height), side, side);
}

/** What the scan of the photo itself found. */
export function finding({ scan: { symbol, payloads, failures }, corners, codes }: Photo): string {
  const drag = "Drag the four handles onto the code's outer corners";
  if (!symbol) return `no code found. ${drag}, if it has one.`;
  if (corners && payloads.length === 0) return `no code read within these corners. ${drag}.`;
  if (codes.length > 1) {
    const whole = codes.filter(({ failures }) => failures.length === 0).length;
    // Only the note that there are more codes is a failure of all channels beside a payload.
    const last = codes.at(-1);
    if (last?.payloads.length && last.failures.at(-1)?.channel === "all")
      return `only ${codes.length} of its codes were read. Cut the picture into parts for the rest, or pick one to restore.`;
    return `${codes.length} codes, ${whole === codes.length ? "all" : `${whole} of them`} read. Pick the one to restore.`;
  }
  const found = `a code of ${symbol.modules} × ${symbol.modules} modules`;
  if (failures.length === 0 && symbol.deblurred)
    return `${found}, read whole by deblurring. The pictures do that again, step by step.`;
  if (failures.length === 0)
    return `${found}, read whole. The pictures show it straightened and corrected for light and colour.`;
  const lost = failures.map(({ channel }) => channel).filter((channel) => channel !== "all");
  if (payloads.length > 0 && lost.length > 0)
    return `${found}, read only in part. Its ${lost.join(" and ")} ${lost.length > 1 ? "messages are" : "message is"} missing.`;
  return `${found}, which did not read. If the outline is off, drag its corners.`;
}

function drawPreview(canvas: HTMLCanvasElement, bitmap: ImageBitmap, crop: DOMRect): void {
  const scale = Math.min(4, PREVIEW_SIDE / Math.max(crop.width, crop.height));
  const [width, height] = [Math.ceil(crop.width * scale), Math.ceil(crop.height * scale)];
  const context = Object.assign(canvas, { width, height }).getContext("2d");
  if (!context) return;
  Object.assign(context, { fillStyle: "white", imageSmoothingEnabled: scale < 1 });
  context.fillRect(0, 0, width, height);
  context.drawImage(bitmap, crop.x, crop.y, crop.width, crop.height, 0, 0, width, height);
}
