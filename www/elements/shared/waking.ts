// A lab sleeps until it is scrolled into view, and again once it is removed.
import type { ReactiveController, ReactiveControllerHost } from "lit";

export interface WakingRules {
  wake(): void;
  sleep(): void;
}

export class Waking implements ReactiveController {
  isAwake = false;
  readonly #host: ReactiveControllerHost & HTMLElement;
  readonly #rules: WakingRules;
  readonly #visibility = new IntersectionObserver(
    (entries) => entries.some((entry) => entry.isIntersecting) && this.#wake(),
    { rootMargin: "100px" },
  );

  constructor(host: ReactiveControllerHost & HTMLElement, rules: WakingRules) {
    [this.#host, this.#rules] = [host, rules];
    host.addController(this);
  }

  hostConnected(): void {
    this.#visibility.observe(this.#host);
  }

  hostDisconnected(): void {
    this.#visibility.disconnect();
    this.isAwake = false;
    this.#rules.sleep();
  }

  #wake(): void {
    this.#visibility.disconnect();
    this.isAwake = true;
    this.#rules.wake();
    this.#host.requestUpdate();
  }
}
