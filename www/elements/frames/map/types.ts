// What the viewers under a divider are asked to draw.
import type { CrystalMap } from "../../../api/types.js";
import type { MapPicture } from "../../../worker/types.js";

export interface MapDrawing extends Pick<CrystalMap, "steps" | "stagger"> {
  width: number;
  height: number;
  before: MapPicture;
  after?: MapPicture;
  hasBoundaries?: boolean;
}

export interface Viewer<Drawing> {
  /** `divider` is the share of the view's width that shows the picture from before. */
  show(drawing: Drawing, divider: number): void;
  drawNow(): void;
  /** In screen pixels, after zooming by `factor`. */
  move(right: number, down: number, factor: number): void;
  dispose(): void;
}
