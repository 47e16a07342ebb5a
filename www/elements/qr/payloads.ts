// The table of what each layer reads, before and after restoring. Payloads are only ever shown as text.
import { html, nothing, type TemplateResult } from "lit";
import type { Channel, Part, Payload, Scan } from "../../api/types.js";
import type { QrLab } from "../../state/qr/rules.js";
import { counted } from "../../state/words.js";
import type { JoinedScan } from "../../worker/types.js";
import { checkbox } from "../controls/controls.js";
import { copyText, save } from "../lab/files.js";
import type { Context } from "../lab/settings-element.js";
import { EncodingSwitch } from "./encodings.js";

const LABELS: Record<Channel, string> = { red: "Red", green: "Green", blue: "Blue", all: "All" };
const LAYERS: Channel[] = ["red", "green", "blue"];
/** Longer payloads scroll, and so need a tab stop. */
const SHORT = 60;

/** Its scan is undefined until it has been read. */
export type Column = [heading: string, scan: Scan | undefined];

export class PayloadTable {
  #isJoined = false;
  #copied = "";
  readonly #encoding = new EncodingSwitch(() => this.changed());

  constructor(
    private readonly changed: () => void,
    private readonly attempt: Context<QrLab>["attempt"],
  ) {}

  render(columns: Column[], remark = ""): TemplateResult {
    const scans = columns.flatMap(([, scan]) => scan ?? []);
    const isSingle =
      scans.some((scan) => scan.payloads[0]?.channel === "all") ||
      (scans.length > 0 && !scans.some(hasLayers));
    const channels: Channel[] = isSingle || this.#isJoined ? ["all"] : LAYERS;
    const join = (isJoined: boolean): void => {
      this.#isJoined = isJoined;
      this.changed();
    };
    return html`<div>
      <table class="payloads">
        <thead><tr><th scope="col">Layer</th>${columns.map(([heading]) => html`<th scope="col">${heading}</th>`)}</tr></thead>
        <tbody>${channels.map(
          (channel) => html`<tr>
            <th scope="row"><i class="swatch ${channel}"></i>${LABELS[channel]}</th>
            ${columns.map(([heading, scan]) => html`<td><div class="payload">${this.#cell(scan, channel, heading)}</div></td>`)}
          </tr>`,
        )}</tbody>
      </table>
      <div class="payload-options hint">
        ${isSingle ? nothing : checkbox("Join the layers", this.#isJoined, join)}
        ${remark ? html`<p>${remark}</p>` : nothing}
        ${this.#encoding.render(scans.flatMap(({ payloads }) => payloads))}
      </div>
    </div>`;
  }

  #cell(scan: JoinedScan | undefined, channel: Channel, heading: string): TemplateResult {
    if (!scan) return html`<span class="hint">…</span>`;
    const pieces = piecesOf(scan, channel).map((piece) => this.#encoding.apply(piece));
    if (pieces.length === 0) {
      const failure = scan.failures.find((each) => each.channel === channel) ?? scan.failures[0];
      return html`<span class="hint">Not read: ${failure?.reason ?? "the code has one message only"}</span>`;
    }
    const whole = pieces.length > 1 && !pieces.some((piece) => this.#encoding.overrules(piece)) && scan.whole;
    const payload = whole || oneAfterAnother(pieces);
    const parts = pieces.flatMap(({ part }) => part ?? []);
    const name = `${LABELS[channel]}, ${heading}`.toLowerCase();
    const text = shownText(payload);
    // The first part of an address is an address too, but not the one that was meant.
    const content =
      payload.text === null ? html`<code>${text}</code>` : parts.length > 0 ? text : linked(text);
    return html`${parts.length > 0 ? html`<span class="part hint">${partLabel(parts)}</span>` : nothing}
      <span class="text" tabindex=${text.length > SHORT || text.includes("\n") ? 0 : nothing}>${content}</span>
      <button class="small" aria-label="Copy ${name}" @click=${() => this.#copy(name, text)}>${this.#copied === name ? "Copied" : "Copy"}</button>
      ${payload.text === null ? html`<button class="small" @click=${() => save(payload.bytes, `payload-${channel}.bin`)}>Download ${counted(payload.bytes.length, "byte")}</button>` : nothing}`;
  }

  #copy(name: string, text: string): void {
    this.attempt("copy", async () => {
      await copyText(text);
      this.#copied = name;
      setTimeout(() => {
        if (this.#copied === name) this.#copied = "";
        this.changed();
      }, 1500);
    });
  }
}

/** The messages in one line, for a lab that is not open. */
export function messageLine(scan: Scan | undefined): TemplateResult {
  const message = (payload: Payload): TemplateResult =>
    html`<bdi><i class="swatch ${payload.channel}"></i>${shownText(payload)}</bdi> `;
  return html`<p class="messages">${scan?.payloads.length ? html`<span class="hint">It says:</span>` : nothing}${scan?.payloads.map(message)}</p>`;
}

export function readAlike(one: Scan, other: Scan): boolean {
  const contents = ({ payloads }: Scan): string =>
    payloads.map(({ channel, bytes }) => `${channel} ${bytes}`).join();
  return contents(one) === contents(other);
}

function hasLayers({ payloads, failures }: Scan): boolean {
  return [...payloads, ...failures].some(({ channel }) => channel !== "all");
}

/** The payloads that a row shows: its own, or for "all" those of the three layers. */
function piecesOf({ payloads }: Scan, channel: Channel): Payload[] {
  if (channel !== "all" || payloads.length !== LAYERS.length)
    return payloads.filter((each) => each.channel === channel);
  return payloads.toSorted((a, b) => (a.part && b.part ? a.part.index - b.part.index : 0));
}

function partLabel(parts: Part[]): string {
  return `Part ${parts.map(({ index, count }) => `${index + 1} of ${count}`).join(", ")}`;
}

function oneAfterAnother(payloads: Payload[]): Pick<Payload, "bytes" | "text"> {
  const bytes = Uint8Array.from(payloads.flatMap(({ bytes }) => [...bytes]));
  const text = payloads.every(({ text }) => text !== null) ? payloads.map(({ text }) => text).join("") : null;
  return { bytes, text };
}

/** Binary data are shown in hex. */
export function shownText({ text, bytes }: Pick<Payload, "bytes" | "text">): string {
  return text ?? Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(" ");
}

function linked(text: string): TemplateResult | string {
  const isAddress = /^https?:\/\/\S+$/i.test(text) && URL.canParse(text);
  return isAddress ? html`<a href=${text} target="_blank" rel="noopener noreferrer">${text}</a>` : text;
}
