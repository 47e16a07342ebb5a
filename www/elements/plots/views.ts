// The helper elements that draw on a canvas. They draw when they have time, and the lab can hurry them.
import { LitElement } from "lit";

/** It lives in a lab's shadow root, and shares its styles. */
export class InnerElement extends LitElement {
  protected override createRenderRoot(): HTMLElement {
    return this;
  }
}

export interface View extends HTMLElement {
  /** Resolves once the code that it draws with has been loaded. */
  ready(): Promise<void>;
  /** Draws again soon, since its colours or its scale have changed. */
  refresh(): void;
  /** Draws before it returns, for printing and saving. It does nothing until it is `ready`. */
  drawNow(): void;
}

export function viewsIn(root: ParentNode): View[] {
  return [...root.querySelectorAll<View>("denoiser-plot, denoiser-scene, denoiser-map, denoiser-directions")];
}

export async function drawViews(root: ParentNode): Promise<void> {
  await Promise.all(viewsIn(root).map((view) => view.ready()));
  for (const view of viewsIn(root)) view.drawNow();
}
