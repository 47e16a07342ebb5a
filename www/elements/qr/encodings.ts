// Lets the user overrule the scanner's choice of encoding, which for a code without an ECI is a guess.
import { nothing } from "lit";
import type { Payload } from "../../api/types.js";
import { type Part, select } from "../controls/controls.js";

const AUTOMATIC = "";
const ENCODINGS: Record<string, string> = {
  [AUTOMATIC]: "Automatic",
  "utf-8": "UTF-8",
  "windows-1252": "Latin-1",
  "windows-1250": "Central European",
  "windows-1251": "Cyrillic",
  shift_jis: "Shift-JIS",
  gb18030: "GBK",
  big5: "Big5",
  "euc-kr": "EUC-KR",
};

export class EncodingSwitch {
  #label = AUTOMATIC;
  /** The payloads that the choice was made for, so that it does not garble the next code. */
  #chosenFor = new Set<string>();

  constructor(private readonly changed: () => void) {}

  /** The payload, with its text in the chosen encoding. */
  apply(payload: Payload): Payload {
    if (!this.overrules(payload)) return payload;
    return { ...payload, text: new TextDecoder(this.#label).decode(payload.bytes) };
  }

  /** Nothing for ASCII, which reads the same in all of them. */
  render(payloads: Payload[]): Part {
    const affected = payloads.filter(({ bytes }) => bytes.some((byte) => byte > 0x7f));
    if (affected.length === 0) return nothing;
    const shown = affected.some((payload) => this.overrules(payload)) ? this.#label : AUTOMATIC;
    return select("Encoding", ENCODINGS, shown, (label) => {
      this.#label = label;
      this.#chosenFor = new Set(affected.map(({ bytes }) => bytes.join()));
      this.changed();
    });
  }

  overrules({ bytes }: Payload): boolean {
    return this.#label !== AUTOMATIC && this.#chosenFor.has(bytes.join());
  }
}
