// <denoiser-figure>. It only loads the figures, so that a page without one does not wait for their code.
import { sentence } from "../../state/words.js";
import { loadPart } from "../lab/assets.js";
import { BROWSER } from "../lab/platform.js";
import type { Figure } from "./figure.js";

export class FigureElement extends HTMLElement {
  static observedAttributes = ["name"];

  connectedCallback(): void {
    this.#shown();
  }

  attributeChangedCallback(): void {
    this.#shown();
  }

  /** For the lesson. */
  async readyForPrinting(): Promise<void> {
    await (await this.#shown())?.readyForPrinting();
  }

  async #shown(): Promise<Figure | undefined> {
    try {
      return (await loadPart("figures")).show(this, BROWSER);
    } catch (error) {
      this.textContent = sentence(error);
      return undefined;
    }
  }
}
