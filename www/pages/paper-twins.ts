// The browser's own Print takes its picture at once, wherever the reader has left a lab, and a run cannot be finished
// that fast. So each lab has an unseen twin with the same settings, which is kept at the end of its run. Paper shows
// the twin in the lab's place.

/** These members are ours alone, and no part of the elements' public interface. */
export type Printable = HTMLElement & { readyForPrinting(): Promise<void> };
type Lab = Printable & { settings: Record<string, string> };

const EVENTS = ["denoiser-step", "denoiser-done", "denoiser-settings"];
/** A twin waits until its lab has been left alone for this long, so that it takes no time from a drag. */
const REST_MS = 700;

export class PaperTwin {
  readonly #lab: Lab;
  #twin: Lab | undefined;

  constructor(lab: HTMLElement) {
    this.#lab = lab as Lab;
    let timer: ReturnType<typeof setTimeout> | undefined;
    lab.addEventListener("denoiser-settings", () => {
      clearTimeout(timer);
      if (this.#twin) timer = setTimeout(() => this.readyForPrinting(), REST_MS);
    });
  }

  async readyForPrinting(): Promise<void> {
    this.#twin ??= this.#create();
    this.#twin.settings = this.#lab.settings;
    await this.#twin.readyForPrinting();
  }

  #create(): Lab {
    const twin = Object.assign(document.createElement(this.#lab.localName), {
      className: "twin",
      inert: true,
    });
    for (const type of EVENTS) twin.addEventListener(type, (event) => event.stopPropagation());
    this.#lab.before(twin);
    return twin as Lab;
  }
}
