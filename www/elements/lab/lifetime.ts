// Listeners and observers that end with a signal, and a signal that lasts while an element is in its page.
import type { ReactiveControllerHost } from "lit";

export type Host = ReactiveControllerHost & HTMLElement;

/** Calls `begin` each time the host enters a page. */
export function whileConnected(host: Host, begin: (signal: AbortSignal) => void): void {
  let ending: AbortController | undefined;
  host.addController({
    hostConnected() {
      ending = new AbortController();
      begin(ending.signal);
    },
    hostDisconnected: () => ending?.abort(),
  });
}

export function followSize(element: Element, resized: () => void, signal: AbortSignal): void {
  observe(new ResizeObserver(resized), element, signal);
}

export function followSight(
  element: Element,
  tell: (isInSight: boolean) => void,
  signal: AbortSignal,
  rootMargin = "0px",
): void {
  const hear = (entries: IntersectionObserverEntry[]): void => tell(entries.at(-1)?.isIntersecting === true);
  observe(new IntersectionObserver(hear, { rootMargin }), element, signal);
}

function observe(
  observer: ResizeObserver | IntersectionObserver,
  element: Element,
  signal: AbortSignal,
): void {
  observer.observe(element);
  signal.addEventListener("abort", () => observer.disconnect());
}
