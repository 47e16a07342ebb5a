// Work beside the run, such as reading a file, scanning a result or searching for λ.
//
// After every change the experiment says which tasks it wants, and what each depends on. A task whose inputs have changed is
// aborted and its value forgotten at once, so no value can outlive what it was about.
import type { Engine, Work } from "./engine.js";
import { same } from "./signals.js";

export interface Task<Value> {
  inputs: readonly unknown[];
  /** While this is true the task is not begun, though a value that it already has is kept. */
  waits?: boolean;
  /** `tell` gives a value so far. */
  run(work: Work, tell: (value: Value) => void): Promise<Value>;
}

export type TasksFor<Values> = { [Name in keyof Values]?: Task<Values[Name]> | false };

interface Entry {
  inputs: readonly unknown[];
  /** Undefined once the task has ended. */
  controller: AbortController | undefined;
  value?: unknown;
}

export class Tasks<Values> {
  readonly #entries = new Map<keyof Values, Entry>();

  constructor(
    private readonly engine: Engine,
    private readonly changed: (failure?: [name: string, error: unknown]) => void,
  ) {}

  get values(): Partial<Values> {
    const entries = [...this.#entries].map(([name, { value }]) => [name, value]);
    return Object.fromEntries(entries);
  }

  hasEnded(name: keyof Values): boolean {
    return this.#entries.has(name) && !this.#entries.get(name)?.controller;
  }

  /** While the lab sleeps, nothing runs. */
  want(tasks: TasksFor<Values>, isAwake: boolean): void {
    for (const [name, { inputs, controller }] of this.#entries) {
      const task = tasks[name];
      if (task && same(task.inputs, inputs) && (isAwake || !controller)) continue;
      this.#entries.delete(name);
      controller?.abort();
    }
    for (const name of Object.keys(tasks) as (keyof Values)[]) {
      const task = tasks[name];
      if (isAwake && task && !task.waits && !this.#entries.has(name)) this.#begin(name, task);
    }
  }

  async #begin<Value>(name: keyof Values, task: Task<Value>): Promise<void> {
    const controller = new AbortController();
    const entry: Entry = { inputs: task.inputs, controller };
    this.#entries.set(name, entry);
    const update = (changes: Partial<Entry>, failure?: [string, unknown]): void => {
      if (controller.signal.aborted) return;
      Object.assign(entry, changes);
      this.changed(failure);
    };
    try {
      // A task may act on the experiment, which must not happen while that is still being updated.
      await Promise.resolve();
      controller.signal.throwIfAborted();
      const value = await task.run(this.engine.work(controller.signal), (value) => update({ value }));
      update({ value, controller: undefined });
    } catch (error) {
      update({ value: undefined, controller: undefined }, [String(name), error]);
    }
    // This ends what the task has left behind, such as a second worker, a camera, or a solver in the slot of its name.
    controller.abort();
    this.engine.release(String(name));
  }
}
