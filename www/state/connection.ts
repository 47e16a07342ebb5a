// One worker, from its start until it crashes or is dropped.
import type { Compiled, Job, ModuleKind, Reply, Request } from "../worker/types.js";

/** What is needed of a `Worker`. */
export type Port = Pick<Worker, "postMessage" | "terminate" | "onmessage" | "onerror" | "onmessageerror">;

export class Crashed extends Error {}

export const BLOCKED =
  "The solver's worker could not start. If this page has a Content Security Policy, add blob: to worker-src.";

export class Connection {
  /** Why it is closed, once it is. */
  closed: Error | undefined;
  /** The job that the worker holds in each slot. */
  readonly jobs = new Map<string, Job | undefined>();
  readonly #modules = new Set<ModuleKind>();
  readonly #port: Port;
  #waiter: { resolve(value: unknown): void; reject(error: Error): void } | undefined;

  constructor(port: Port, onShare: (share: number) => void, onCrash?: (cause: string) => void) {
    const crash = (cause: string): void => {
      if (this.closed) return;
      // A worker that fails before its first answer was never allowed to run.
      this.close(this.#modules.size > 0 ? new Crashed(cause) : new Error(BLOCKED));
      if (this.#modules.size > 0) onCrash?.(cause);
    };
    this.#port = port;
    port.onmessageerror = () => crash("a reply was lost");
    port.onerror = (event) => {
      event.preventDefault();
      crash(event.message);
    };
    port.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
      if ("share" in reply) onShare(reply.share);
      else if ("crash" in reply) crash(reply.crash);
      else if ("error" in reply)
        this.#waiter?.reject(Object.assign(new Error(reply.error.message), reply.error));
      else this.#waiter?.resolve(reply.value);
    };
  }

  async provide(compiled: Compiled): Promise<void> {
    if (!this.#modules.has(compiled.kind)) await this.send(compiled);
    this.#modules.add(compiled.kind);
  }

  async assign(slot: string, job: Job | undefined): Promise<void> {
    if (this.jobs.get(slot) !== job) await this.send({ slot, job });
    this.jobs.set(slot, job);
  }

  /** The last request must have been answered. */
  send(request: Request): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.closed) throw this.closed;
      this.#waiter = { resolve, reject };
      this.#port.postMessage(request);
    });
  }

  close(reason: Error = new Crashed("it was stopped")): void {
    this.closed ??= reason;
    this.#port.terminate();
    this.#waiter?.reject(reason);
  }
}
