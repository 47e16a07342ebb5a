// Files and text out of the page.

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
