// The orange rings that a reader drags with a mouse or a finger, or moves with the arrow keys.
import { html, type TemplateResult } from "lit";
import { ARROWS } from "../plots/screen.js";
import type { Point, Sheet } from "./sheet.js";

export interface Handle {
  label: string;
  at: Point;
  /** What it stands for. A handle that moves in two directions gives both numbers in its `text`. */
  value: number;
  range: readonly [least: number, most: number];
  text: string;
  /** Where an arrow key takes it. Up and right are positive. */
  nudged(right: number, up: number): Point;
  onMove(to: [number, number]): void;
}

/** It lies over the SVG as HTML, since browsers disagree about focus rings and `touch-action` within one. */
export function handle(
  sheet: Sheet,
  { label, at, value, range, text, nudged, onMove }: Handle,
): TemplateResult {
  const [left, top] = sheet.shares(at);
  const grab = (event: PointerEvent): void =>
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
  const drag = ({ currentTarget, pointerId, clientX, clientY }: PointerEvent): void => {
    const ring = currentTarget as Element;
    const box = ring.parentElement?.getBoundingClientRect();
    if (box && ring.hasPointerCapture(pointerId))
      onMove(sheet.pointAt((clientX - box.left) / box.width, (clientY - box.top) / box.height));
  };
  const press = (event: KeyboardEvent): void => {
    const arrow = ARROWS[event.key];
    if (!arrow || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const [x = 0, y = 0] = nudged(arrow[0], -arrow[1]);
    onMove([x, y]);
  };
  return html`<div class="handle" role="slider" tabindex="0" aria-label=${label} aria-valuenow=${value} aria-valuetext=${text}
    aria-valuemin=${range[0]} aria-valuemax=${range[1]} .style=${`left: ${100 * left}%; top: ${100 * top}%`}
    @pointerdown=${grab} @pointermove=${drag} @keydown=${press}></div>`;
}

/** Round numbers let a reader hit a tie or a limit exactly, and check the figure by hand. */
export function snapped(value: number, step: number): number {
  return Number((Math.round(value / step) * step).toFixed(6));
}
