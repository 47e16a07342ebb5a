// The ways into the frame lab: a file of any kind, and pasted rows.
import { html, type TemplateResult } from "lit";
import { reading } from "../../state/files.js";
import type { FrameLab } from "../../state/frames/rules.js";
import { openPhoto, readerOf } from "../../state/frames/sources.js";
import type { Reader } from "../../state/types.js";
import { folded, submitted } from "../controls/controls.js";
import { decodeImage } from "../qr/image-files.js";

/** A file from `src` has no type, so it is known by its first bytes. */
const PICTURE_START = /^(\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP|.{4}ftypavif)/s;

/** Reads a photograph, a log or a map, whichever it is. */
export function readerOfAny(file: File): Reader<FrameLab> {
  const readPhoto = reading<FrameLab>(file, async (work) =>
    openPhoto(work, file.name, await decodeImage(file, work)),
  );
  return async (work, chosen) => {
    const start = new Uint8Array(await file.slice(0, 12).arrayBuffer());
    const isPicture = file.type.startsWith("image/") || PICTURE_START.test(String.fromCharCode(...start));
    return (isPicture ? readPhoto : readerOf(file))(work, chosen);
  };
}

export function pasteForm(onFile: (file: File) => void): TemplateResult {
  const submit = (event: SubmitEvent): void => onFile(pastedText(String(submitted(event).get("rows"))));
  return folded(
    "Paste rows",
    html`<form class="stack" @submit=${submit}>
      <textarea name="rows" rows="4" required aria-label="Rows of orientations" placeholder="time,yaw,pitch,roll" spellcheck="false"></textarea>
      <div class="row"><button>Read these rows</button></div>
    </form>`,
  );
}

/** A spreadsheet puts a picture of the copied cells beside their text, so the text comes first. */
export function pastedFile(clipboard: DataTransfer): File | undefined {
  const text = clipboard.getData("text/plain");
  if (/[\r\n]|^\{/.test(text.trim()) && /\d/.test(text)) return pastedText(text);
  return [...clipboard.files].find(({ type }) => !type.startsWith("image/"));
}

function pastedText(text: string): File {
  return new File([text], text.trimStart().startsWith("{") ? "pasted.json" : "pasted.txt");
}
