// Keeps an iframe as tall as the lab in it. Where the host does not allow that, the lab fits itself to the iframe.
import type { Lab } from "./link.js";

/** In the iframe's address. Without it the iframe keeps the height that its page gave it. */
export const SIZE_FLAG = "autosize";
/** The message by which Canvas and other learning platforms let an iframe ask for a height. */
export const RESIZE_SUBJECT = "lti.frameResize";
/** How long a host has to answer, once the lab has its first picture. */
const ANSWER_MS = 500;

export function sizeIframe(lab: Lab): void {
  if (!new URLSearchParams(location.search).has(SIZE_FLAG) || lab.fit) return;
  const firstHeight = innerHeight;
  const height = (): number => Math.ceil(document.body.getBoundingClientRect().height);
  const ask = (): void => {
    if (lab.fit || document.fullscreenElement) return;
    parent.postMessage({ subject: RESIZE_SUBJECT, height: height() }, "*");
    // A host of the same origin needs no script.
    frameElement?.setAttribute("height", String(height()));
  };
  new ResizeObserver(ask).observe(document.body);
  const fitIfUnanswered = (): void => {
    if (innerHeight === firstHeight && height() !== innerHeight) lab.fit = true;
  };
  const askAgain = (): void => {
    // The host's script may have come too late for the first message.
    ask();
    setTimeout(fitIfUnanswered, ANSWER_MS);
  };
  lab.addEventListener("denoiser-step", askAgain, { once: true });
}
