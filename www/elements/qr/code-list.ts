// The codes of a picture that has several, and the messages that run through more than one.
import { html, nothing, type TemplateResult } from "lit";
import type { Payload } from "../../api/types.js";
import type { Part } from "../shared/controls.js";
import type { Photo } from "./experiment.js";
import { joined, shownText } from "./payloads.js";

export function codeList({ codes, picked }: Photo, pick: ((code: number) => void) | undefined): Part {
  if (codes.length < 2) return nothing;
  const rows = codes.map(
    (
      { payloads },
      at,
    ): TemplateResult => html`<li><button aria-pressed=${at === picked} ?disabled=${!pick} @click=${() => pick?.(at)}>
      <b>${at + 1}</b>${payloads.length ? payloads.map((payload) => html`<bdi>${shownText(payload)}</bdi>`) : html`<span class="hint">not read</span>`}
    </button></li>`,
  );
  const messages = wholeMessages(codes.flatMap(({ payloads }) => payloads)).map(
    (parts) =>
      html`<div class="payload whole"><span class="part hint">All ${parts.length} parts, joined</span><span class="text" tabindex="0">${shownText(joined(parts))}</span></div>`,
  );
  return html`<ol class="codes" aria-label="The codes in the picture">${rows}</ol>${messages}`;
}

/** Parts belong together if their counts and parities agree. Encoders differ on how a parity is worked out. */
function wholeMessages(payloads: Payload[]): Payload[][] {
  const sequences = new Map<string, Payload[]>();
  for (const payload of payloads) {
    const key = `${payload.part?.count} ${payload.part?.parity}`;
    if (payload.part) sequences.set(key, [...(sequences.get(key) ?? []), payload]);
  }
  return [...sequences.values()].flatMap((seen) => {
    const count = seen[0]?.part?.count ?? 0;
    const rivals = Array.from({ length: count }, (_, index) =>
      seen.filter(({ part }) => part?.index === index),
    );
    // Two sequences may share a parity. Then no order can be trusted.
    if (rivals.some((same) => new Set(same.map(({ bytes }) => bytes.join())).size !== 1)) return [];
    return [rivals.flatMap((same) => same.slice(0, 1))];
  });
}
