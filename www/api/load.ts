import instantiate from "../generated/bindings.js";

let loading: Promise<void> | undefined;
let loaded = false;

/** Loads the WebAssembly module. Without `url` it is sought beside this script. Later calls do nothing. */
export function init(url?: string | URL): Promise<void> {
  loading ??= load(url ?? new URL(/* @vite-ignore */ "./relaxed-denoise.wasm", import.meta.url)).catch(
    (cause: unknown) => {
      loading = undefined;
      throw new Error(
        `init could not load the WebAssembly module: ${cause instanceof Error ? cause.message : cause}`,
        { cause },
      );
    },
  );
  return loading;
}

export function checkLoaded(): void {
  if (!loaded) throw new Error("the WebAssembly module is not loaded: await init() first");
}

async function load(url: string | URL): Promise<void> {
  await instantiate({ module_or_path: await read(url) });
  loaded = true;
}

/** As bytes, since streaming would insist on a content type that many hosts do not send. */
async function read(url: string | URL): Promise<BufferSource> {
  // Not imported, so that bundlers for the browser see no Node module.
  const files = globalThis.process?.getBuiltinModule?.("node:fs/promises");
  if (files && !/^(https?|data|blob):/.test(String(url))) {
    return files.readFile(String(url).startsWith("file:") ? new URL(url) : url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return response.arrayBuffer();
}
