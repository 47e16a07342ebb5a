// The few rules that the page and the worker must agree on. The page imports no other code of the worker's.
import type { Point } from "../api/types.js";
import type { Job, Outline } from "./types.js";

/** The white border of a code in the lab, in modules, as the standard asks. */
export const MARGIN = 4;
/** Of a picture, in pixels. It keeps a run, with its timeline, quick and small. */
export const LARGEST_SIDE = 760;

/** The corners of an upright square, clockwise from the top left. */
export function squareOf(near: number, far: number): Point[] {
  return [0, 1, 2, 3].map((at) => [at === 1 || at === 2 ? far : near, at >= 2 ? far : near]);
}

/** Of an upright code within its margin. */
export function outlineOf(modules: number, moduleSize: number): Outline {
  return { corners: squareOf(MARGIN * moduleSize, (MARGIN + modules) * moduleSize), modules };
}

/** The paper's methods and deblurring are the show, so they get longer frames and more of them. */
const PLAYBACK = { brisk: { frameMs: 80, growth: 0.18 }, show: { frameMs: 100, growth: 0.09 } };

export function playback({ method, kind }: Job): (typeof PLAYBACK)["show"] {
  return PLAYBACK[method === "paper" || kind === "blur" ? "show" : "brisk"];
}

/** Playback and plots use every step of a short run, and a few dozen of a long one. Those steps are its rungs. */
export function nextRung(job: Job, step: number, from: number): number {
  let rung = 0;
  while (from + rung <= step) rung += Math.max(1, Math.floor(playback(job).growth * rung));
  return from + rung;
}
