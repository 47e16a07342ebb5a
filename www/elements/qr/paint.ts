// Puts pictures onto canvases.
import { noChange } from "lit";
import { Directive, directive, type ElementPart } from "lit/directive.js";
import type { Picture } from "../../api/types.js";

export function putPicture(canvas: HTMLCanvasElement, { width, height, data }: Picture): void {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  canvas.getContext("2d")?.putImageData(new ImageData(data, width, height), 0, 0);
}

class Painted extends Directive {
  #inputs: unknown[] | undefined;

  render(_inputs: unknown[], _paint: (canvas: HTMLCanvasElement) => void): typeof noChange {
    return noChange;
  }

  override update({ element }: ElementPart, [inputs, paint]: Parameters<this["render"]>): typeof noChange {
    if (!this.#inputs || inputs.some((input, at) => input !== this.#inputs?.[at]))
      paint(element as HTMLCanvasElement);
    this.#inputs = inputs;
    return noChange;
  }
}

/** Paints a canvas whenever one of its inputs has changed. */
export const painted = directive(Painted);
