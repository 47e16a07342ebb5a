// dist/page.js: opens and makes share links on the main page and in the iframe page.
import { copyText } from "../elements/lab/files.js";
import { sizeIframe } from "./iframe-size.js";
import { embedCode, iframeCode, type Lab, type Link, readLink, TAGS, writeLink } from "./link.js";

const notice = document.querySelector<HTMLElement>("#notice");
const isIframePage = document.body.classList.contains("embedded");
const MESSAGE_MS = 5000;
let messageTimer: ReturnType<typeof setTimeout> | undefined;

function element(lab: Link["lab"]): Lab {
  const existing = document.querySelector<Lab>(TAGS[lab]);
  if (existing) return existing;
  const created = Object.assign(document.createElement(TAGS[lab]), { autoplay: true }) as Lab;
  document.querySelector("#lab")?.replaceChildren(created);
  return created;
}

function openLink(): void {
  let complaint = "";
  try {
    const link = readLink(location.hash);
    if (link) {
      element(link.lab).linkSettings = { autoplay: "", ...link.settings };
      if (link.lab === "frames" && !isIframePage)
        element(link.lab).parentElement?.scrollIntoView({ block: "nearest" });
    }
  } catch (error) {
    complaint = `This link is damaged (${(error as Error).message}), so the page opened with its defaults.`;
  }
  if (notice) notice.textContent = complaint;
  if (isIframePage && !document.querySelector("#lab > *")) element("qr");
}

/** Once the address holds a link, it follows the lab. Otherwise Back and a reload would undo all that was changed since. */
function followLab(): void {
  const name = new URLSearchParams(location.hash.slice(1)).get("lab");
  if (notice?.textContent || (name !== "qr" && name !== "frames")) return;
  const fragment = writeLink({ lab: name, settings: element(name).linkSettings });
  if (fragment !== location.hash) history.replaceState(null, "", fragment);
}

function shared(kind: string | undefined, lab: Link["lab"]): string {
  const link = { lab, settings: element(lab).linkSettings };
  if (kind === "embed") return embedCode(element(lab), new URL("embed.js", location.href));
  if (kind === "iframe") return iframeCode(link, new URL("embed.html", location.href));
  const address = new URL(writeLink(link), location.href).href;
  history.replaceState(null, "", address);
  return address;
}

async function share(button: HTMLElement): Promise<void> {
  const section = button.closest("section");
  const lab = section?.id === "frames" ? "frames" : "qr";
  const text = shared(button.dataset.share, lab);
  const status = section?.querySelector("output");
  const caveat = element(lab).hasOwnData
    ? " It opens the example that you had before. Your own file and its settings stay on this device."
    : "";
  const outcome = await copyText(text).then(
    () => `Copied.${caveat}`,
    () => `Copy this yourself: ${text}`,
  );
  if (!status) return;
  status.textContent = outcome;
  clearTimeout(messageTimer);
  if (outcome.startsWith("Copied.")) messageTimer = setTimeout(clearMessages, MESSAGE_MS);
}

function clearMessages(): void {
  for (const status of document.querySelectorAll("output")) status.replaceChildren();
}

for (const button of document.querySelectorAll<HTMLElement>("[data-share]")) {
  // The single file has no embed.js beside it to point to.
  button.hidden = location.protocol === "file:" && button.dataset.share !== "link";
  button.addEventListener("click", () => share(button));
}
// A text that has to be copied by hand stays until the reader turns to something else.
addEventListener("pointerdown", ({ target }) => target instanceof HTMLOutputElement || clearMessages());
addEventListener("denoiser-open", (event) => {
  const section = (event.target as Element).closest("section");
  section?.classList.toggle("open", (event as CustomEvent<boolean>).detail);
  section?.scrollIntoView({ block: "nearest" });
});
if (!isIframePage) addEventListener("denoiser-settings", followLab);
const figureName = isIframePage && new URLSearchParams(location.search).get("figure");
if (figureName) {
  const figure = document.createElement("denoiser-figure");
  figure.setAttribute("name", figureName);
  document.querySelector("#lab")?.replaceChildren(figure);
} else {
  addEventListener("hashchange", openLink);
  openLink();
}
const embedded = isIframePage && document.querySelector<Lab>("#lab > *");
if (embedded) sizeIframe(embedded);
