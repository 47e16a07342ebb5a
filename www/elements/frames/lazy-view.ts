// What the 3D view and the divided pictures share: an element whose viewer is made once it has a canvas in the page.
import { LitElement } from "lit";
import type { View } from "../plots/views.js";

export abstract class LazyView<V extends { dispose(): void; drawNow(): void }>
  extends LitElement
  implements View
{
  protected viewer: V | undefined;
  #loading: Promise<void> | undefined;

  /** Sets `viewer`, unless it cannot be had or the element has left the page meanwhile. */
  protected abstract load(canvas: HTMLCanvasElement): Promise<void>;
  /** Gives the viewer what it is to draw. */
  protected abstract show(): void;

  protected get needsViewer(): boolean {
    return true;
  }

  protected override createRenderRoot(): HTMLElement {
    return this;
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.requestUpdate();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.viewer?.dispose();
    this.viewer = undefined;
    this.#loading = undefined;
  }

  async ready(): Promise<void> {
    await this.updateComplete;
    await this.#loading;
  }

  refresh(): void {
    this.requestUpdate();
  }

  drawNow(): void {
    this.show();
    this.viewer?.drawNow();
  }

  protected override async updated(): Promise<void> {
    const canvas = this.querySelector("canvas");
    if (!this.needsViewer || !canvas || !this.isConnected) return;
    this.#loading ??= this.load(canvas);
    await this.#loading;
    this.show();
  }
}
