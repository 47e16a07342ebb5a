// A lab that is presented fills the box that it is given: on a slide with `fit`, or on the whole screen.

import { html, nothing, type ReactiveController } from "lit";
import type { Lab } from "../../state/types.js";
import { icon, type Part } from "../controls/controls.js";
import type { Host } from "./lifetime.js";
import type { Context } from "./settings-element.js";

const ICONS = {
  enter: "M1 1h5v2H3v3H1zM15 1v5h-2V3h-3V1zM1 15v-5h2v3h3v2zM15 15h-5v-2h3v-3h2z",
  leave: "M6 6H1V4h3V1h2zM10 6V1h2v3h3v2zM6 10v5H4v-3H1v-2zM10 10h5v2h-3v3h-2z",
};

export class Presenter implements ReactiveController {
  /** Where the page was scrolled to before full screen took the lab out of it, and so made it shorter. */
  #scroll: ScrollToOptions | undefined;

  constructor(
    private readonly host: Host,
    private readonly fits: () => boolean,
  ) {
    host.addController(this);
    host.addEventListener("fullscreenchange", () => {
      host.requestUpdate();
      if (!this.#isFullscreen) requestAnimationFrame(() => this.#scroll && scrollTo(this.#scroll));
    });
  }

  get isPresenting(): boolean {
    return this.fits() || this.#isFullscreen;
  }

  /** The element's own box is styled by its attribute, so that has to follow the property. */
  hostUpdate(): void {
    const fit = this.fits();
    if (fit === this.host.matches('[fit]:not([fit="false"])')) return;
    if (fit) this.host.setAttribute("fit", "");
    else this.host.removeAttribute("fit");
  }

  /** An iframe may forbid it, and iPhones lack it. */
  renderFullscreenButton({ attempt }: Pick<Context<Lab>, "attempt">): Part {
    if (!document.fullscreenEnabled) return nothing;
    const label = this.#isFullscreen ? "Leave full screen" : "Full screen";
    const enter = (): Promise<void> => {
      this.#scroll = { left: scrollX, top: scrollY, behavior: "instant" };
      return this.host.requestFullscreen();
    };
    const toggle = (): void =>
      attempt("fullscreen", () => (this.#isFullscreen ? document.exitFullscreen() : enter()));
    return html`<button class="icon fullscreen" aria-label=${label} title=${label} @click=${toggle}>
      ${icon(this.#isFullscreen ? ICONS.leave : ICONS.enter)}
    </button>`;
  }

  get #isFullscreen(): boolean {
    return this.host.matches(":fullscreen");
  }
}
