// The large parts that elements load on demand. Each entry script says where it finds them.

import type { Compiled, ModuleKind } from "../../worker/types.js";
import type * as Figures from "../figures/figures.js";
import type * as Scene from "../frames/scene/scene.js";
import type * as WholeViews from "../frames/whole-views.js";
import type * as Plots from "../plots/library.js";
import type * as Export from "../saving/encoders.js";

/** The scripts that the first picture does not need. */
export interface Parts {
  plots: typeof Plots;
  scene: typeof Scene;
  map: typeof WholeViews;
  export: typeof Export;
  figures: typeof Figures;
}

export interface Assets {
  wasm(kind: ModuleKind): Promise<BufferSource>;
  part<Name extends keyof Parts>(name: Name): Promise<Parts[Name]>;
}

/** Those that have arrived. */
export const loadedParts: Partial<Parts> = {};
let assets: Assets | undefined;
const compiled: Partial<Record<ModuleKind, Promise<Compiled>>> = {};

export function provideAssets(provided: Assets): void {
  assets = provided;
}

export async function loadPart<Name extends keyof Parts>(name: Name): Promise<Parts[Name]> {
  const part = await provided().part(name);
  loadedParts[name] = part;
  return part;
}

/** Compiled once for all the workers of a page. Where a smaller module cannot be had, the whole one serves. */
export function compiledModule(kind: ModuleKind): Promise<Compiled> {
  const useWhole = (error: unknown): Promise<Compiled> =>
    kind === "whole" ? Promise.reject(error) : compiledModule("whole");
  compiled[kind] ??= provided()
    .wasm(kind)
    .then(async (bytes) => ({ kind, module: await compile(bytes) }), useWhole)
    .catch((error: unknown) => {
      compiled[kind] = undefined;
      throw error;
    });
  return compiled[kind];
}

/** As bytes, since streaming would insist on a content type that many hosts do not send. */
export async function download(url: URL, signal?: AbortSignal): Promise<ArrayBuffer> {
  const response = await fetch(url, { signal }).catch(() => {
    throw new Error(
      `${url} could not be loaded. The network, CORS or the Content Security Policy (connect-src) blocks it.`,
    );
  });
  if (!response.ok) throw new Error(`${url} could not be loaded: the server answered ${response.status}.`);
  return response.arrayBuffer();
}

function provided(): Assets {
  if (!assets) throw new Error("The elements were defined without their assets.");
  return assets;
}

async function compile(bytes: BufferSource): Promise<WebAssembly.Module> {
  try {
    return await WebAssembly.compile(bytes);
  } catch (error) {
    throw new Error(
      /Content Security|CSP|unsafe-eval/i.test(String(error))
        ? "This page's Content Security Policy blocks WebAssembly. Add 'wasm-unsafe-eval' to script-src."
        : `The solver needs WebAssembly with SIMD, and could not be compiled (${error}).`,
    );
  }
}
