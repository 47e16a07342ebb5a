// Answers one request. It knows nothing of workers, so tests can run it in their own process.
import * as directions from "./directions.js";
import * as frames from "./frames.js";
import { instantiate } from "./modules.js";
import * as pictures from "./pictures.js";
import * as runs from "./runs.js";
import type { Job, Reply, Request } from "./types.js";
import { Walker } from "./walker.js";

/** The page gets these without their first argument. It names a slot in its place. */
export type RunCalls = typeof runs;
export type Calls = typeof pictures & typeof frames & typeof directions;

const RUN_CALLS: RunCalls = { ...runs };
const CALLS: Calls = { ...pictures, ...frames, ...directions };

export function answerer(reply: (reply: Reply) => void): (request: Request) => void {
  const slots = new Map<unknown, Walker>();
  const context: frames.Context = { reached: (share) => reply({ share }) };

  function value(request: Request): unknown {
    if ("module" in request) return instantiate(request.kind, request.module);
    const { name, args } = request;
    const [slot, ...rest] = args;
    if (name in RUN_CALLS)
      return Reflect.apply(RUN_CALLS[name as keyof RunCalls], undefined, [slots.get(slot), ...rest]);
    if (name !== "assign") return Reflect.apply(CALLS[name as keyof Calls], context, args);
    slots.get(slot)?.free();
    if (rest[0]) slots.set(slot, new Walker(rest[0] as Job));
    else slots.delete(slot);
    return undefined;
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
