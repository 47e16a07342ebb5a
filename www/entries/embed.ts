// dist/embed.js: the elements as a classic script. What it loads later comes as classic scripts too, or can,
// since those need no CORS headers and can be inlined into a single file.
import { defineElements } from "../elements/define.js";
import { download, type Parts } from "../elements/lab/assets.js";

const PART_FILES: Record<keyof Parts, string> = {
  plots: "embed-plots.js",
  scene: "embed-3d.js",
  map: "embed-map.js",
  export: "embed-export.js",
  figures: "embed-figures.js",
};

const { src, nonce } = (document.currentScript ?? {}) as Partial<HTMLScriptElement>;
/** A tool that copies this script into a document, as pandoc can, leaves no trace of where it came from. */
const isCopied = !src || /^(data|blob):/.test(src);
const beside = (file: string): URL => new URL(file, isCopied ? document.baseURI : src);
const CAUSE = isCopied
  ? 'embed.js was copied into the page, away from its parts. Give its tag data-external="1", or use embed-all.js.'
  : "It is missing, or the network or the Content Security Policy (script-src) blocks it.";
const loading = new Map<string, Promise<unknown>>();

/** What a script of ours has left on the global object. */
function left(name: string): unknown {
  return Reflect.get(globalThis, Symbol.for(`relaxed-denoise/${name}`));
}

async function fromScript(name: string, file: string): Promise<unknown> {
  if (left(name)) return left(name);
  const load =
    loading.get(name) ??
    new Promise((onload, reject) => {
      const onerror = (): void => {
        loading.delete(name);
        reject(new Error(`${beside(file)} could not be loaded. ${CAUSE}`));
      };
      document.head.append(
        Object.assign(document.createElement("script"), { src: beside(file), nonce, onload, onerror }),
      );
    });
  loading.set(name, load);
  await load;
  return left(name);
}

async function wasmFromScript(): Promise<BufferSource> {
  const text = atob(String(await fromScript("wasm", "embed-wasm.js")));
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

defineElements({
  wasm: (kind) => {
    // Only the whole module comes as a script, which a page that is one file has inlined.
    if (kind === "whole")
      return left("wasm") ? wasmFromScript() : download(beside("relaxed-denoise.wasm")).catch(wasmFromScript);
    return left("wasm") ? Promise.reject() : download(beside(`relaxed-denoise-${kind}.wasm`));
  },
  part: (name) => fromScript(name, PART_FILES[name]) as Promise<Parts[typeof name]>,
});
