// A lab's way to its worker. All that the user made stays on the page's side, and every call says all that it needs. So a
// worker can be dropped at any time, and the next call starts another.
import type { Calls, RunCalls } from "../worker/answer.js";
import type { Compiled, Job, ModuleKind, Request } from "../worker/types.js";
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

type AfterWalker<Name extends keyof RunCalls> =
  Parameters<RunCalls[Name]> extends [unknown, ...infer Rest] ? Rest : never;

/** The worker, for one piece of work. Once its signal is aborted every call rejects, so no late answer can arrive. */
export interface Work {
  readonly signal: AbortSignal;
  call<Name extends keyof Calls>(
    name: Name,
    ...args: Parameters<Calls[Name]>
  ): Promise<ReturnType<Calls[Name]>>;
  /** A slot keeps its solver between calls. The run on show has the slot `SHOWN`. */
  ask<Name extends keyof RunCalls>(
    slot: string,
    job: Job,
    name: Name,
    ...args: AfterWalker<Name>
  ): Promise<ReturnType<RunCalls[Name]>>;
}

export const SHOWN = "shown";
/** Waiting for work that is no longer wanted is quicker than starting a new worker, until it has taken this long. */
export const PATIENCE_MS = 250;
/** Crashing again within this time means that the work itself is too much. */
const CRASH_LOOP_MS = 10_000;

/** The calls that need more than the solvers. */
const NEEDS: Partial<Record<keyof Calls, ModuleKind>> = {
  blurred: "scanner",
  estimateLambda: "scanner",
  examine: "scanner",
  imageSize: "scanner",
  printed: "scanner",
  read: "scanner",
  svg: "scanner",
  framesToJson: "whole",
  mapLambda: "whole",
  noisyDirections: "whole",
  openFrames: "whole",
  openPhoto: "whole",
  planCleaning: "whole",
  polycrystal: "whole",
  recoloured: "whole",
  restoreByRival: "whole",
  smoothPlainAngles: "whole",
  whyNoSeries: "whole",
  writeFrames: "whole",
};

export class Engine {
  /** How much of the present call is done, if it tells. */
  share: number | undefined;
  #connection: Connection | undefined;
  #lastTurn: Promise<unknown> = Promise.resolve();
  #retriedAt = Number.NEGATIVE_INFINITY;
  readonly #platform: Platform;
  readonly #onProgress: () => void;
  readonly #onCrash: (cause: string) => void;

  constructor(platform: Platform, onProgress: () => void, onCrash: (cause: string) => void) {
    this.#platform = platform;
    this.#onProgress = onProgress;
    this.#onCrash = onCrash;
  }

  /** A second worker, which ends with the signal. */
  helper(signal: AbortSignal): Work {
    const engine = new Engine(this.#platform, () => {}, this.#onCrash);
    signal.addEventListener("abort", () => engine.stop());
    return engine.work(signal);
  }

  work(signal: AbortSignal): Work {
    return {
      signal,
      call: (name, ...args) => this.#call(signal, NEEDS[name] ?? "solvers", { name, args }),
      ask: (slot, job, name, ...args) =>
        this.#call(signal, KINDS[job.kind].module, { name, args: [slot, ...args] }, [slot, job]),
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

  async #call<Value>(
    signal: AbortSignal,
    needed: ModuleKind,
    request: Request,
    run?: [string, Job],
  ): Promise<Value> {
    signal.throwIfAborted();
    // The worker boots while the modules are on their way. A call that waits for one is overtaken by those that need not.
    this.#connected();
    const loading = Promise.all([this.#platform.compiled("solvers"), this.#platform.compiled(needed)]);
    const modules = await unlessAborted(signal, loading);
    const exchange = (): Promise<unknown> =>
      this.#whileWanted(signal, async (connection) => {
        for (const compiled of modules) await connection.provide(compiled);
        if (run) await connection.assign(...run);
        return connection.send(request);
      });
    const retry = (error: unknown): Promise<unknown> => {
      if (!(error instanceof Crashed) || signal.aborted) throw error;
      if (performance.now() - this.#retriedAt < CRASH_LOOP_MS)
        throw new Error("The solver crashed again. Try smaller data, or press Reset.");
      this.#retriedAt = performance.now();
      return exchange().catch(retry);
    };
    return unlessAborted(
      signal,
      this.#inTurn(() => exchange().catch(retry)),
    ) as Promise<Value>;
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
      this.#onProgress();
    };
    if (!this.#connection || this.#connection.closed)
      this.#connection = new Connection(this.#platform.spawn(), onShare, this.#onCrash);
    return this.#connection;
  }
}
