// Share links and embed code. A link's fragment holds the lab, every attribute of its element, and a version.
import type { FrameDenoiserElement, QrDenoiserElement } from "../elements/public.js";
import { RESIZE_SUBJECT, SIZE_FLAG } from "./iframe-size.js";

/** `linkSettings` is ours alone, and no part of the elements' public interface. */
export type Lab = (QrDenoiserElement | FrameDenoiserElement) & { linkSettings: Record<string, string> };
export const TAGS = { qr: "qr-denoiser", frames: "frame-denoiser" } as const;

export interface Link {
  lab: keyof typeof TAGS;
  settings: Record<string, string>;
}

const VERSION = "1";

/** Every setting is written out, so a link outlives changes of the defaults. */
export function writeLink({ lab, settings }: Link): string {
  // The version goes last, where it also shows that the link was not cut short.
  return `#${new URLSearchParams({ lab, ...withoutSrc(settings), v: VERSION })}`;
}

/** Undefined for a fragment that is no link of ours. Throws if it is one, but damaged. */
export function readLink(fragment: string): Link | undefined {
  if (!fragment.includes("=")) return undefined;
  const { lab, v, ...settings } = Object.fromEntries(new URLSearchParams(fragment.slice(1)));
  if (!v) throw new Error("it is cut short");
  if (v !== VERSION)
    throw new Error(`it has version "${v.slice(0, 20)}", and this page reads version ${VERSION}`);
  if (lab !== "qr" && lab !== "frames") throw new Error('its lab must be "qr" or "frames"');
  // A link from before this setting showed its code on blank paper, whatever its preset says now.
  const earlier: Record<string, string> =
    lab === "qr" && "blur-size" in settings ? { "among-print": "false" } : {};
  return { lab, settings: { ...earlier, ...withoutSrc(settings) } };
}

/** Opening a link must not make the page fetch anything. */
function withoutSrc({ src: _, ...settings }: Record<string, string>): Record<string, string> {
  return settings;
}

/** Only the attributes that differ from what the element would do anyway. */
export function embedCode(element: Lab, script: URL): string {
  const blank = document.createElement(element.localName) as Lab;
  const escaped = (text: string): string => text.replace(/[&<>"\r\n]/g, (mark) => `&#${mark.charCodeAt(0)};`);
  // These three decide the other defaults, so they are compared first.
  const { preset = "", model, method = "", ...rest } = withoutSrc(element.linkSettings);
  const attributes: Record<string, string> = {};
  for (const [name, value] of Object.entries({ preset, ...(model && { model }), method, ...rest })) {
    if (blank.settings[name] === value) continue;
    attributes[name] = value;
    blank.settings = attributes;
  }
  const isFlag = (name: string, value: string): boolean =>
    value === "true" && blank.settings[name] === "true" && !/^(red|green|blue|message)$/.test(name);
  const written = Object.entries(attributes).map(([name, value]) =>
    isFlag(name, value) ? ` ${name}` : ` ${name}="${escaped(value)}"`,
  );
  return `<script src="${escaped(script.href)}"></script>\n<${element.localName}${written.join("")}></${element.localName}>`;
}

/** In pixels, it suits the column of a course page. A host that runs the script, or understands its message, corrects it. */
const IFRAME_HEIGHT = 740;

export function iframeCode(link: Link, page: URL): string {
  const address = `${page.href}?${SIZE_FLAG}${writeLink(link)}`.replaceAll("&", "&amp;");
  const follow = `addEventListener("message", ({ source, data }) => { for (const frame of document.querySelectorAll("iframe[data-denoiser]")) if (frame.contentWindow === source && data?.subject === "${RESIZE_SUBJECT}") frame.height = data.height; })`;
  return `<iframe data-denoiser src="${address}" title="Denoising lab" width="100%" height="${IFRAME_HEIGHT}" style="border: 0" allow="camera; clipboard-write; fullscreen"></iframe>\n<script>${follow}</script>`;
}
