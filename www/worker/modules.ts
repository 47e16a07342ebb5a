// The worker's WebAssembly modules. The solvers come first, and the others when a call needs them.
import * as wholeModule from "../generated/bindings.js";
import * as scannerModule from "../generated/scanner.js";
import * as solversModule from "../generated/solvers.js";
import type { ModuleKind } from "./types.js";

// Each is set before the first call that uses it.
export let solvers: typeof solversModule;
export let scanner: typeof scannerModule;
export const whole = wholeModule;

/** The whole module stands in for the other two where those cannot be loaded. */
export function instantiate(kind: ModuleKind, module: WebAssembly.Module): void {
  ({ solvers: solversModule, scanner: scannerModule, whole: wholeModule })[kind].initSync({ module });
  if (kind !== "scanner")
    solvers ??= kind === "whole" ? (wholeModule as unknown as typeof solvers) : solversModule;
  if (kind !== "solvers")
    scanner ??= kind === "whole" ? (wholeModule as unknown as typeof scanner) : scannerModule;
}
