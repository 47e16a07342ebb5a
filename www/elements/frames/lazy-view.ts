// What the 3D view and the divided pictures share: an element whose viewer is made once it has a canvas in the page.
import { whileConnected } from "../lab/lifetime.js";
import { InnerElement, type View } from "../plots/views.js";

export abstract class LazyView<V extends { drawNow(): void }, Drawing> extends InnerElement implements View {
  static override properties = { drawing: { attribute: false } };
  declare drawing: Drawing | undefined;
  protected viewer: V | undefined;
  #signal = AbortSignal.abort();
  #loading: Promise<void> | undefined;

  /** The viewer is to end with the signal. */
  protected abstract create(canvas: HTMLCanvasElement, signal: AbortSignal): Promise<V | undefined>;
  /** Gives the viewer what it is to draw. */
  protected abstract show(viewer: V, drawing: Drawing): void;

  constructor() {
    super();
    whileConnected(this, (signal) => {
      [this.#signal, this.#loading, this.viewer] = [signal, undefined, undefined];
      this.requestUpdate();
    });
  }

  async ready(): Promise<void> {
    await this.updateComplete;
    await this.#loading;
  }

  refresh(): void {
    this.requestUpdate();
  }

  drawNow(): void {
    if (this.viewer && this.drawing) this.show(this.viewer, this.drawing);
    this.viewer?.drawNow();
  }

  protected override async updated(): Promise<void> {
    const [canvas, signal] = [this.querySelector("canvas"), this.#signal];
    if (!this.drawing || !canvas || signal.aborted) return;
    this.#loading ??= this.create(canvas, signal).then((viewer) => {
      if (!signal.aborted) this.viewer = viewer;
    });
    await this.#loading;
    if (this.viewer && this.drawing && !signal.aborted) this.show(this.viewer, this.drawing);
  }
}
