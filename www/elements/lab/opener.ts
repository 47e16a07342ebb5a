// Whether a lab is open, and which of its groups is. A closed group is not drawn at all, so it costs no time.
import { html, type LitElement, nothing } from "lit";
import type { Part } from "../controls/controls.js";
import { GROUPS, type Group, type Grouped, isShown, part } from "./layout.js";

export class Opener {
  isOpen = false;
  readonly #openGroups = new Set<Group>([GROUPS[0]]);

  constructor(private readonly host: LitElement) {}

  renderButton(folded: Grouped[]): Part {
    if (!isShown(folded.map(Object.values))) return nothing;
    const toggle = (): void => {
      this.isOpen = !this.isOpen;
      this.host.requestUpdate();
      // Our own page gives an open lab its whole width.
      this.host.dispatchEvent(new CustomEvent("denoiser-open", { detail: this.isOpen, bubbles: true }));
    };
    return html`<button class="opener" aria-expanded=${this.isOpen} @click=${toggle}>${this.isOpen ? "Close the lab" : "Open the lab"}</button>`;
  }

  /** The groups share a name, so the browser closes one when another opens. */
  renderGroups(folded: Grouped[]): unknown {
    if (!this.isOpen) return nothing;
    const group = (name: Group): Part => {
      const parts = folded.flatMap((each) => each[name] ?? []);
      const isOpen = this.#openGroups.has(name);
      const follow = ({ target }: Event): void => {
        this.#openGroups[(target as HTMLDetailsElement).open ? "add" : "delete"](name);
        this.host.requestUpdate();
      };
      if (!isShown(parts)) return nothing;
      return html`<details class="group" name="group" ?open=${isOpen} @toggle=${follow}>
        <summary>${name}</summary>
        <div class="stack">${isOpen ? parts.map((each) => part("stack", each)) : nothing}</div>
      </details>`;
    };
    return part("groups", GROUPS.map(group));
  }
}
