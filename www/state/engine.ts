// A lab's way to its worker. All that the user made stays on the page's side, and every call says all that it needs. So a
// worker can be dropped at any time, and the next call starts another.
import type { MapCleaning, Run } from "../generated/bindings.js";
import type { Modules } from "../worker/answer.js";
import type { Advance, Compiled, Job, ModuleKind, Reach, Request, Route } from "../worker/types.js";
import { Connection, Crashed, type Port } from "./connection.js";
import { KINDS } from "./kinds.js";
import { unlessAborted } from "./signals.js";

/** What the state needs of its surroundings. A test gives its own. */
export interface Platform {
  spawn(): Port;
  compiled(kind: ModuleKind): Promise<Compiled>;
  fetchFile(address: string, signal: AbortSignal): Promise<File>;
  /** A promise while the lab is hidden, as on another slide. */
  whenShown(): Promise<void> | undefined;
  prefersStillness(): boolean;
}

/** The functions of `Local`, as they are called from another thread. */
type Remote<Local> = {
  [Name in keyof Local]: Local[Name] extends (...args: infer Args) => infer Value
    ? (...args: Args) => Promise<Value>
    : never;
};

/** The worker, for one piece of work. Once its signal is aborted every call rejects, so no late answer can arrive. */
export type Work = { [Kind in ModuleKind]: Remote<Modules[Kind]> } & {
  readonly signal: AbortSignal;
  /** A slot keeps its solver between calls. The run on show has the slot `SHOWN`. */
  advance(slot: string, job: Job, route: Route, reach: Reach): Promise<Advance>;
  /** The solver of the run on show, at a step. */
  at(run: { scene: { job: Job }; route: Route }, step?: number): Remote<Run & Omit<MapCleaning, keyof Run>>;
};

export const SHOWN = "shown";
/** Waiting for work that is no longer wanted is quicker than starting a new worker, until it has taken this long. */
export const PATIENCE_MS = 250;
/** Crashing again within this time means that the work itself is too much. */
const CRASH_LOOP_MS = 10_000;

export class Engine {
  /** How much of the present call is done, if it tells. */
  share: number | undefined;
  #connection: Connection | undefined;
  #lastTurn: Promise<unknown> = Promise.resolve();
  #retriedAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly platform: Platform,
    private readonly onProgress?: () => void,
    private readonly onCrash?: (cause: string) => void,
  ) {}

  /** A second worker, which ends with the signal. */
  helper(signal: AbortSignal): Work {
    const engine = new Engine(this.platform, undefined, this.onCrash);
    signal.addEventListener("abort", () => engine.stop());
    return engine.work(signal);
  }

  work(signal: AbortSignal): Work {
    const call = <Value>(of: ModuleKind, request: Request, job?: Job): Promise<Value> =>
      this.#call(signal, of, request, job);
    const module = <Local>(of: ModuleKind): Remote<Local> =>
      remote((name, args) => call(of, { of, name, args }));
    return {
      signal,
      solvers: module("solvers"),
      scanner: module("scanner"),
      whole: module("whole"),
      advance: (slot, job, route, reach) => call(KINDS[job.kind].module, { slot, route, reach }, job),
      at: ({ scene: { job }, route }, step) =>
        remote((name, args) => call(KINDS[job.kind].module, { slot: SHOWN, route, step, name, args }, job)),
    };
  }

  release(slot: string): void {
    if (this.#connection?.jobs.get(slot))
      this.#inTurn(async () => this.#connection?.assign(slot, undefined)).catch(() => {});
  }

  /** Only for work that has ended, or whose signals are aborted. */
  stop(): void {
    this.#connection?.close();
  }

  async #call<Value>(signal: AbortSignal, needed: ModuleKind, request: Request, job?: Job): Promise<Value> {
    signal.throwIfAborted();
    // The worker boots while the modules are on their way. A call that waits for one is overtaken by those that need not.
    this.#connected();
    const loading = Promise.all([this.platform.compiled("solvers"), this.platform.compiled(needed)]);
    const modules = await unlessAborted(signal, loading);
    const exchange = (): Promise<unknown> =>
      this.#whileWanted(signal, async (connection) => {
        for (const compiled of modules) await connection.provide(compiled);
        if ("slot" in request) await connection.assign(request.slot, job);
        return connection.send(request);
      });
    const retry = (error: unknown): Promise<unknown> => {
      if (!(error instanceof Crashed) || signal.aborted) throw error;
      if (performance.now() - this.#retriedAt < CRASH_LOOP_MS)
        throw new Error("The solver crashed again. Try smaller data, or press Reset.");
      this.#retriedAt = performance.now();
      return exchange().catch(retry);
    };
    const answer = this.#inTurn(() => exchange().catch(retry));
    return unlessAborted(signal, answer) as Promise<Value>;
  }

  #inTurn(action: () => Promise<unknown>): Promise<unknown> {
    const turn = this.#lastTurn.then(action);
    this.#lastTurn = turn.catch(() => {});
    return turn;
  }

  /** A worker cannot be interrupted, so one that stays busy with unwanted work is dropped. */
  async #whileWanted(
    signal: AbortSignal,
    action: (connection: Connection) => Promise<unknown>,
  ): Promise<unknown> {
    signal.throwIfAborted();
    const connection = this.#connected();
    const deadline = performance.now() + PATIENCE_MS;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const giveUp = (): void => {
      timer = setTimeout(() => connection.close(), deadline - performance.now());
    };
    signal.addEventListener("abort", giveUp);
    try {
      return await action(connection);
    } finally {
      signal.removeEventListener("abort", giveUp);
      clearTimeout(timer);
      this.share = undefined;
    }
  }

  #connected(): Connection {
    const onShare = (share: number): void => {
      this.share = share;
      this.onProgress?.();
    };
    if (!this.#connection || this.#connection.closed)
      this.#connection = new Connection(this.platform.spawn(), onShare, this.onCrash);
    return this.#connection;
  }
}

function remote<Local>(call: (name: string, args: unknown[]) => Promise<unknown>): Remote<Local> {
  const method =
    (name: string) =>
    (...args: unknown[]) =>
      call(name, args);
  return new Proxy({} as Remote<Local>, { get: (_, name: string) => method(name) });
}
