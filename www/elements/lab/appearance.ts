// Follows the host page between light and dark, onto paper and through changes of scale.
//
// Every host has its own switch for dark mode, but all of them change the colour of their text. CSS has no event for
// that, so two empty probes inherit the colours through a transition, whose end is an event. A page that
// changes while it is hidden, as JupyterLab does, has no transition, but starts the probes' animation again.
import { html, type LitElement, type TemplateResult } from "lit";
import { channelsOf } from "../plots/colours.js";
import { viewsIn } from "../plots/views.js";
import { whileConnected } from "./lifetime.js";

/** Halfway between Solarized's text on light (118) and on dark (144), the greyest pair in common use. */
const LIGHT_TEXT_LUMA = 131;
const TRANSPARENT = "rgba(0, 0, 0, 0)";

export class Appearance {
  isPrinting = false;
  #pageScheme: "light" | "dark" | "system" = "system";

  constructor(private readonly host: LitElement) {
    whileConnected(host, (signal) => {
      this.#followPage();
      addEventListener("resize", this.#refreshViews, { signal });
      for (const type of ["beforeprint", "afterprint"]) addEventListener(type, this.#print, { signal });
    });
  }

  get classes(): Record<string, boolean> {
    return {
      [`scheme-${this.isPrinting ? "light" : this.#pageScheme}`]: true,
      "for-paper": this.isPrinting,
    };
  }

  /** It stands outside the lab's frame, where the page's text colour is inherited. */
  renderPageProbe(): TemplateResult {
    return html`<i class="colour-probe" @transitionend=${this.#followPage} @animationend=${this.#followPage}></i>`;
  }

  /** It stands within the frame, and has the colours that the canvases draw with. */
  renderThemeProbe(): TemplateResult {
    return html`<i class="colour-probe" @transitionend=${this.#refreshViews} @animationend=${this.#refreshViews}></i>`;
  }

  readonly #followPage = (): void => {
    // The page's probe has the ground that the page has given the lab, if any. That decides over the page's text.
    const probe = this.host.shadowRoot?.querySelector(".colour-probe");
    const ground = probe ? getComputedStyle(probe).backgroundColor : TRANSPARENT;
    const hasGround = ground !== TRANSPARENT;
    const isDark = hasGround ? !isLight(ground) : isLight(getComputedStyle(this.host).color);
    const scheme = isDark ? "dark" : hasGround || hasColours(this.host) ? "light" : "system";
    if (scheme === this.#pageScheme) return;
    this.#pageScheme = scheme;
    this.host.requestUpdate();
  };

  readonly #refreshViews = (): void => {
    for (const view of viewsIn(this.host.renderRoot)) view.refresh();
  };

  /** The browser takes its picture as soon as this returns, so nothing may be left for later. */
  readonly #print = ({ type }: Event): void => {
    this.isPrinting = type === "beforeprint";
    updateNow(this.host);
    if (this.isPrinting) for (const view of viewsIn(this.host.renderRoot)) view.drawNow();
    else this.#refreshViews();
  };
}

/** Lit would wait for a microtask. */
export function updateNow(host: LitElement): void {
  host.requestUpdate();
  (host as unknown as { performUpdate(): void }).performUpdate();
}

function isLight(colour: string): boolean {
  const [red = 0, green = 0, blue = 0] = channelsOf(colour);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue > LIGHT_TEXT_LUMA;
}

/** Whether the page has chosen colours around this element. A bare page has not, and leaves it to the system. */
function hasColours(element: Element): boolean {
  const { backgroundColor, colorScheme } = getComputedStyle(element);
  if (backgroundColor !== TRANSPARENT || colorScheme !== "normal") return true;
  const parent = element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;
  return parent ? hasColours(parent) : false;
}
