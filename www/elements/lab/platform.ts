// What a browser gives a lab's state.
import { BLOCKED } from "../../state/connection.js";
import type { Platform } from "../../state/engine.js";
import InlineWorker from "../../worker/worker.js?worker&inline";
import { compiledModule, download, loadPart } from "./assets.js";

export const BROWSER: Omit<Platform, "whenShown"> = {
  /** What the whole module makes has views of its own. They come with it, so they are there when it answers. */
  async compiled(kind) {
    const [compiled] = await Promise.all([compiledModule(kind), kind === "whole" && loadPart("map")]);
    return compiled;
  },
  prefersStillness: () => matchMedia("(prefers-reduced-motion: reduce)").matches,

  /** From a blob, since a worker's script may not come from another origin, such as a CDN. */
  spawn() {
    try {
      return new InlineWorker({ name: "relaxed-denoise" });
    } catch {
      throw new Error(BLOCKED);
    }
  },

  async fetchFile(address, signal) {
    if (!URL.canParse(address, document.baseURI))
      throw new Error(`src is "${address.slice(0, 60)}", but must be a URL`);
    const url = new URL(address, document.baseURI);
    const name = url.protocol === "data:" || url.protocol === "blob:" ? "" : url.pathname.split("/").at(-1);
    return new File([await download(url, signal)], name || "data");
  },
};
