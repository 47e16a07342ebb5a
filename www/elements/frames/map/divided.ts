// Draws a grid of colours before and after, under a divider, with pan and zoom.
import type { CrystalMap, Point } from "../../../api/types.js";
import { followSize } from "../../lab/lifetime.js";
import { pixelRatio, textScale } from "../../plots/screen.js";
import { followGestures } from "../gestures.js";

/** Draws over the picture. Its lengths are meant for 14 px text, and grow with the lab's. */
export type Overlay = (
  context: CanvasRenderingContext2D,
  view: { width: number; height: number; dividerAt: number; cellWidth: number; placeOf(node: number): Point },
) => void;

type Side = { colours: Uint8ClampedArray; grains?: Uint32Array };
export interface Sides extends Partial<Pick<CrystalMap, "steps" | "stagger">> {
  width: number;
  height: number;
  before: Side;
  after?: Side;
  hasBoundaries?: boolean;
  overlay: Overlay;
}
/** `divider` is the share of the view's width that shows the picture from before. */
type Drawing = Sides & { divider: number };

const MOST_PIXELS_A_CELL = 80;
/** In screen pixels. On smaller cells, lines would hide the grains. */
const LEAST_CELL_FOR_LINES = 0.7;
/** An arrow key pans by this many pixels, and the key + zooms by this factor. */
const [KEY_PAN, KEY_ZOOM] = [40, 1.4];

export class DividedPicture {
  #drawing: Drawing | undefined;
  /** The place at the middle of the view, in shares of the map's sides. */
  #centre: [number, number] = [0.5, 0.5];
  #zoom = 1;
  #frame = 0;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    onPoint: (node: number) => void,
    signal: AbortSignal,
  ) {
    const hover = (place: Point): void => {
      const node = this.#locator()(...place);
      if (node >= 0) onPoint(node);
    };
    const drag = (right: number, down: number): void => this.move(right, down, 1);
    const press = (right: number, down: number, zoom: number): void => {
      this.move(-KEY_PAN * right, -KEY_PAN * down, KEY_ZOOM ** zoom);
      onPoint(Math.max(0, this.#locator()(canvas.clientWidth / 2, canvas.clientHeight / 2)));
    };
    followGestures(canvas, { drag, press, hover, zoom: (by, about) => this.#zoomAbout(about, by) }, signal);
    followSize(canvas, () => this.#drawSoon(), signal);
  }

  show(drawing: Drawing): void {
    if (drawing.width !== this.#drawing?.width || drawing.height !== this.#drawing.height)
      [this.#centre, this.#zoom] = [[0.5, 0.5], 1];
    this.#drawing = drawing;
    this.#drawSoon();
  }

  /** In screen pixels, after zooming by `factor`. */
  move(right: number, down: number, factor: number): void {
    const { width = 1, height = 1 } = this.#drawing ?? {};
    this.#zoom = Math.max(1, this.#zoom * this.#allowed(factor));
    const cell = this.#cell;
    const canvas = this.canvas;
    const moved = (at: number, by: number, side: number, view: number): number => {
      const margin = Math.min(0.5, view / side / 2);
      return Math.min(1 - margin, Math.max(margin, at - by / side));
    };
    this.#centre = [
      moved(this.#centre[0], right, width * cell[0], canvas.clientWidth),
      moved(this.#centre[1], down, height * cell[1], canvas.clientHeight),
    ];
    this.#drawSoon();
  }

  #allowed(factor: number): number {
    return Math.min(factor, Math.max(1, MOST_PIXELS_A_CELL / this.#cell[0]));
  }

  #zoomAbout([x, y]: Point, wanted: number): void {
    // Zooming out stops at the whole map, and must then not shift it.
    const factor = Math.max(1 / this.#zoom, this.#allowed(wanted));
    const { clientWidth, clientHeight } = this.canvas;
    this.move((x - clientWidth / 2) * (1 - factor), (y - clientHeight / 2) * (1 - factor), factor);
  }

  /** A cell's width and height on the screen. */
  get #cell(): [number, number] {
    const { width = 1, height = 1, steps: [across, down] = [1, 1] } = this.#drawing ?? {};
    const scale =
      this.#zoom *
      Math.min(this.canvas.clientWidth / (width * across), this.canvas.clientHeight / (height * down));
    return [scale * across, scale * down];
  }

  /** The top left of the view, in cells. */
  get #corner(): Point {
    const [{ width = 0, height = 0 } = {}, [across, down]] = [this.#drawing, this.#cell];
    return [
      this.#centre[0] * width - this.canvas.clientWidth / across / 2,
      this.#centre[1] * height - this.canvas.clientHeight / down / 2,
    ];
  }

  /** Gives the node at a place of the canvas, or −1. */
  #locator(): (x: number, y: number) => number {
    const [{ width = 0, height = 0, stagger = 0 } = {}, [across, down]] = [this.#drawing, this.#cell];
    const [left, top] = this.#corner;
    return (x, y) => {
      const row = Math.floor(top + y / down);
      const column = Math.floor(left + x / across - (row & 1 ? stagger / 2 : 0));
      return row >= 0 && row < height && column >= 0 && column < width ? row * width + column : -1;
    };
  }

  #drawSoon(): void {
    // A finger pans once there is something to pan to, and until then scrolls the page.
    this.canvas.style.touchAction = this.#zoom > 1 ? "none" : "pan-y";
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.drawNow());
  }

  drawNow(): void {
    const canvas = this.canvas;
    const drawing = this.#drawing;
    const ratio = pixelRatio(canvas);
    const width = Math.round(canvas.clientWidth * ratio);
    const height = Math.round(canvas.clientHeight * ratio);
    if (!drawing || !width || !height) return;
    const context = Object.assign(canvas, { width, height }).getContext("2d");
    if (!context) return;
    const image = new ImageData(width, height);
    const nodeAt = this.#locator();
    const pixels = new Uint32Array(image.data.buffer);
    const above = new Int32Array(width).fill(-1);
    const divider = drawing.after ? Math.round(drawing.divider * width) : width;
    const hasLines = drawing.hasBoundaries && ratio * this.#cell[0] > LEAST_CELL_FOR_LINES;
    for (const [picture, from, to] of [
      [drawing.before, 0, divider],
      [drawing.after, divider, width],
    ] as const) {
      if (!picture) continue;
      const colours = new Uint32Array(picture.colours.buffer);
      const { grains } = picture;
      for (let y = 0; y < height; y++) {
        for (let x = from, beside = -1; x < to; x++) {
          const node = nodeAt((x + 0.5) / ratio, (y + 0.5) / ratio);
          const over = above[x] as number;
          const isLine =
            hasLines &&
            grains &&
            ((beside >= 0 && grains[beside] !== grains[node]) ||
              (over >= 0 && grains[over] !== grains[node]));
          if (node >= 0) pixels[y * width + x] = isLine ? 0xff101010 : (colours[node] as number);
          above[x] = beside = node;
        }
      }
    }
    context.putImageData(image, 0, 0);
    const unit = ratio * textScale(canvas);
    context.scale(unit, unit);
    if (drawing.after) drawDivider(context, divider / unit, height / unit);
    const [left, top] = this.#corner;
    const [across = 0, down = 0] = this.#cell.map((side) => (side * ratio) / unit);
    drawing.overlay(context, {
      width: width / unit,
      height: height / unit,
      dividerAt: divider / unit,
      cellWidth: across,
      placeOf: (node) => [
        ((node % drawing.width) + 0.5 - left) * across,
        (Math.floor(node / drawing.width) + 0.5 - top) * down,
      ],
    });
  }
}

function drawDivider(context: CanvasRenderingContext2D, x: number, height: number): void {
  Object.assign(context, { fillStyle: "black" }).fillRect(x - 2, 0, 4, height);
  Object.assign(context, { fillStyle: "white" }).fillRect(x - 1, 0, 2, height);
}
