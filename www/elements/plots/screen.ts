// A slide deck scales its slides with a CSS transform. Pointer events then come in the screen's pixels, while an
// element's own sizes stay in the page's. These functions convert between the two.
import type { Point } from "../../api/types.js";

export const ARROWS: Record<string, [right: number, down: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** Finer canvases cost time, and the eye gains little. */
const MOST_PIXEL_RATIO = 3;

/** Where the pointer is, in the element's own CSS pixels from its top left. */
export function placeIn(element: HTMLElement, { clientX, clientY }: MouseEvent): Point {
  const { left, top } = element.getBoundingClientRect();
  const scale = hostScale(element);
  return [(clientX - left) / scale, (clientY - top) / scale];
}

/** How many pixels a canvas needs for one CSS pixel: those of the device, or more for a file or for paper. */
export function pixelRatio(element: HTMLElement): number {
  if (element.closest(".for-paper")) return MOST_PIXEL_RATIO;
  return Math.min(MOST_PIXEL_RATIO, devicePixelRatio * hostScale(element));
}

/** The lab's text size as a multiple of the usual 14 px. What is drawn on a canvas grows by the same factor. */
export function textScale(element: HTMLElement): number {
  return Number.parseFloat(getComputedStyle(element).fontSize) / 14 || 1;
}

function hostScale(element: HTMLElement): number {
  const { width } = element.getBoundingClientRect();
  // `offsetWidth` is rounded, which must not pass for a scale.
  return width === 0 || Math.abs(width - element.offsetWidth) <= 1 ? 1 : width / element.offsetWidth;
}
