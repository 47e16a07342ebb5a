// Dragging, pinching, the wheel and the keys, for the map and the 3D view. All places are in the canvas's own CSS pixels.
import type { Point } from "../../api/types.js";
import { ARROWS, placeIn } from "../plots/screen.js";

export interface Gestures {
  drag(right: number, down: number): void;
  zoom(factor: number, about: Point): void;
  /** An arrow key, or plus or minus. Each number is −1, 0 or 1. */
  press(right: number, down: number, zoom: number): void;
  hover?(place: Point): void;
}

/** A notch of a mouse wheel is about 100 units, and so zooms by a fifth. */
const ZOOM_PER_WHEEL_UNIT = 0.002;
const ZOOM_KEYS: Record<string, number> = { "+": 1, "=": 1, "-": -1 };

/** Listens until `signal` is aborted. */
export function followGestures(canvas: HTMLCanvasElement, gestures: Gestures, signal: AbortSignal): void {
  const held = new Map<number, Point>();
  const move = (event: PointerEvent): void => {
    if (event.type === "pointerdown") canvas.setPointerCapture(event.pointerId);
    const place = placeIn(canvas, event);
    const last = held.get(event.pointerId);
    const otherFinger = [...held.values()].find((other) => other !== last);
    if (last && otherFinger) gestures.zoom(span(place, otherFinger) / span(last, otherFinger), otherFinger);
    else if (last) gestures.drag(place[0] - last[0], place[1] - last[1]);
    if (canvas.hasPointerCapture(event.pointerId)) held.set(event.pointerId, place);
    gestures.hover?.(place);
  };
  const wheel = (event: WheelEvent): void => {
    // The wheel belongs to the page, unless the reader has turned to this view.
    if (!event.ctrlKey && !canvas.matches(":focus")) return;
    event.preventDefault();
    event.stopPropagation();
    gestures.zoom(Math.exp(-ZOOM_PER_WHEEL_UNIT * event.deltaY), placeIn(canvas, event));
  };
  const press = (event: KeyboardEvent): void => {
    const [[right, down] = [0, 0], zoom = 0] = [ARROWS[event.key], ZOOM_KEYS[event.key]];
    if (event.ctrlKey || event.metaKey || !(right || down || zoom)) return;
    event.preventDefault();
    gestures.press(right, down, zoom);
  };
  const options = { signal, passive: false };
  canvas.addEventListener("keydown", press, options);
  canvas.addEventListener("pointerdown", move, options);
  canvas.addEventListener("pointermove", move, options);
  canvas.addEventListener("lostpointercapture", ({ pointerId }) => held.delete(pointerId), options);
  canvas.addEventListener("wheel", wheel, options);
}

function span([x, y]: Point, [otherX, otherY]: Point): number {
  return Math.max(1, Math.hypot(x - otherX, y - otherY));
}
