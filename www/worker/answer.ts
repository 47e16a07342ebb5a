// Answers one request. It knows nothing of workers, so tests can run it in their own process.

import * as frames from "./frames.js";
import * as inputs from "./inputs.js";
import { instantiate, scanner, solvers, whole } from "./modules.js";
import * as photos from "./photos.js";
import type { Reply, Request } from "./types.js";
import { Walker } from "./walker.js";

/** What the page can call: each module's own bindings, and those of our functions that need that module. */
export interface Modules {
  solvers: typeof solvers & typeof inputs;
  scanner: typeof scanner & typeof photos;
  whole: typeof whole & typeof frames;
}

const OUR_FUNCTIONS = { ...inputs, ...photos, ...frames };

export function answerer(reply: (reply: Reply) => void): (request: Request) => void {
  const slots = new Map<string, Walker | undefined>();
  const context: frames.Context = { reached: (share) => reply({ share }) };

  function value(request: Request): unknown {
    if ("module" in request) return instantiate(request.kind, request.module);
    if ("of" in request) {
      const functions =
        request.name in OUR_FUNCTIONS ? OUR_FUNCTIONS : { solvers, scanner, whole }[request.of];
      return Reflect.get(functions, request.name).apply(context, request.args);
    }
    const walker = slots.get(request.slot);
    if ("reach" in request) return walker?.advance(request.route, request.reach);
    if ("name" in request) return walker?.ask(request);
    walker?.free();
    return void slots.set(request.slot, request.job && new Walker(request.job));
  }

  return (request) => {
    try {
      reply({ value: value(request) });
    } catch (error) {
      const { message, choices } = Object(error);
      const isFatal = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
      reply(isFatal ? { crash: message } : { error: { message, choices } });
    }
  };
}
