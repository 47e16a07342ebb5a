// Files into and out of the page.
import { download } from "./assets.js";

const MOST_BYTES = 256 * 2 ** 20;

export function checkFileSize(file: File): void {
  if (file.size === 0) throw new Error("the file is empty");
  if (file.size > MOST_BYTES) {
    throw new Error(
      `the file is ${Math.ceil(file.size / 2 ** 20)} MB, but must be at most ${MOST_BYTES / 2 ** 20} MB`,
    );
  }
}

export async function fetchFile(address: string): Promise<File> {
  if (!URL.canParse(address, document.baseURI))
    throw new Error(`src is "${address.slice(0, 60)}", but must be a URL`);
  const url = new URL(address, document.baseURI);
  const name = url.protocol === "data:" || url.protocol === "blob:" ? "" : url.pathname.split("/").at(-1);
  return new File([await download(url)], name || "data");
}

export function save(content: BlobPart, name: string, type = "application/octet-stream"): void {
  const url = URL.createObjectURL(new Blob([content], { type }));
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
  // The download may wait for a dialog.
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/** The clipboard is closed to insecure pages and to most iframes, where the old command still works. */
export async function copyText(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    const fill = (event: ClipboardEvent): void => {
      event.clipboardData?.setData("text/plain", text);
      event.preventDefault();
    };
    document.addEventListener("copy", fill);
    const hasCopied = document.execCommand("copy");
    document.removeEventListener("copy", fill);
    if (!hasCopied)
      throw new Error("This browser does not allow copying here. Select the text and copy it yourself.");
  }
}
