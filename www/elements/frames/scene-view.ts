// <denoiser-scene>: loads the 3D view on demand, or says why there is none.
import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { sentence } from "../../state/words.js";
import { icon } from "../controls/controls.js";
import { ICONS } from "../controls/transport.js";
import { loadPart } from "../lab/assets.js";
import { BROWSER } from "../lab/platform.js";
import { channelsOf } from "../plots/colours.js";
import { LazyView } from "./lazy-view.js";
import { isField, nodeCount } from "./nodes.js";
import type { CanvasViewer } from "./scene/scene.js";
import type { Drawing, Palette, Pane } from "./scene/types.js";

export class SceneView extends LazyView<CanvasViewer, Drawing> {
  static override properties = {
    ...LazyView.properties,
    flies: { attribute: false },
    absence: { state: true },
    isLost: { state: true },
    flightWish: { state: true },
  };
  /** Whether the bodies take off by themselves. */
  declare flies: boolean | undefined;
  declare absence: string | undefined;
  declare isLost: boolean | undefined;
  /** What the reader has asked of the flight, which overrules `flies`. */
  declare flightWish: boolean | undefined;

  /** Whoever moves the cursor wants to look at that frame, whatever they asked of the flight before. */
  protected override willUpdate(changed: PropertyValues<this>): void {
    if (changed.has("drawing") && changed.get("drawing")?.cursor !== this.drawing?.cursor)
      this.flightWish = undefined;
  }

  get #canFly(): boolean {
    const { graph } = this.drawing ?? {};
    return graph !== undefined && graph.kind !== "edges" && !isField(graph) && nodeCount(graph) > 1;
  }

  get #isFlying(): boolean {
    return this.#canFly && (this.flightWish ?? (this.flies === true && !BROWSER.prefersStillness()));
  }

  protected override render(): TemplateResult {
    if (this.absence)
      return html`<p class="hint absence">There is no 3D view. ${this.absence} The open lab plots the frames under Views.</p>`;
    const title = ({ title, note, box: [left, top, width] }: Pane): TemplateResult =>
      html`<p class="title" .style=${`left: ${100 * left}%; top: ${100 * top}%; width: ${100 * width}%`}>${title} <span>${note}</span></p>`;
    const flight = this.#isFlying ? "Hold the flight" : "Fly along the signal";
    const toggleFlight = (): void => {
      this.flightWish = !this.#isFlying;
    };
    return html`<div class="viewport">
      <canvas tabindex="0" role="img" aria-label="The frames in 3D. Arrow keys orbit; plus and minus zoom."></canvas>
      ${this.drawing?.panes.map(title)}
      <p class="callout" hidden>Not tight here, so it stays shrunken</p>
      ${this.#canFly ? html`<button class="icon flight" aria-label=${flight} title=${flight} @click=${toggleFlight}>${icon(this.#isFlying ? ICONS.Pause : ICONS.Play)}</button>` : nothing}
      ${this.isLost ? html`<p class="hint lost" role="status">The browser has taken the 3D view's graphics away. It returns when they do, or with a reload.</p>` : nothing}
      ${[0, 1, 2].map((hue) => html`<i hidden class="hue-${hue}"></i>`)}
    </div>`;
  }

  protected show(viewer: CanvasViewer, drawing: Drawing): void {
    viewer.show(drawing, this.#palette(viewer.canvas), this.#isFlying);
  }

  protected async create(canvas: HTMLCanvasElement, signal: AbortSignal): Promise<CanvasViewer | undefined> {
    const lost = (isLost: boolean): void => {
      if (isLost || this.isLost) this.isLost = isLost;
    };
    try {
      const { CanvasViewer } = await loadPart("scene");
      if (!signal.aborted)
        return new CanvasViewer(canvas, { lost, pointed: (place) => this.#point(place) }, signal);
    } catch (error) {
      this.absence = sentence(error);
    }
    return undefined;
  }

  /** This follows every turn of the view, so it does not wait for a render. */
  #point(place: [number, number] | undefined): void {
    const callout = this.querySelector<HTMLElement>(".callout");
    if (callout)
      Object.assign(callout, { hidden: !place, style: `--across: ${place?.[0]}; --down: ${place?.[1]}` });
  }

  #palette(canvas: HTMLCanvasElement): Palette {
    const { color, backgroundColor } = getComputedStyle(canvas);
    const vectors = [...this.querySelectorAll("i[hidden]")].map((probe) =>
      plainColour(getComputedStyle(probe).color),
    );
    return { vectors, text: plainColour(color), ground: plainColour(backgroundColor) };
  }
}

/** A theme may use any colour syntax, and three.js reads only the old ones. */
function plainColour(css: string): string {
  return `rgb(${channelsOf(css).slice(0, 3).join(",")})`;
}
