// The codes of a picture that has several, and the messages that run through more than one.
import { html, nothing } from "lit";
import type { Photo } from "../../state/qr/rules.js";
import type { Part } from "../controls/controls.js";
import { shownText } from "./payloads.js";

export function codeList(
  { codes, picked, messages }: Photo,
  pick: ((code: number) => void) | undefined,
): Part {
  if (codes.length < 2) return nothing;
  const rows = codes.map(
    (
      { payloads, failures },
      at,
    ) => html`<li><button aria-pressed=${at === picked} ?disabled=${!pick} @click=${() => pick?.(at)}>
      <b>${at + 1}</b>${payloads.length ? payloads.map((payload) => html`<bdi>${shownText(payload)}</bdi>`) : html`<span class="hint">not read</span>`}
      ${payloads.length ? failures.map(({ channel }) => (channel === "all" ? nothing : html`<span class="hint">${channel} is missing</span>`)) : nothing}
    </button></li>`,
  );
  const wholes = messages.map(
    (message) =>
      html`<div class="payload whole"><span class="part hint">All ${message.count} parts, joined</span><span class="text" tabindex="0">${shownText(message)}</span></div>`,
  );
  return html`<ol class="codes" aria-label="The codes in the picture">${rows}</ol>${wholes}`;
}
