// Lets a page's own script drive a lab, after the manner of `<video>`. Each call waits for the lab's data, and rejects if
// those cannot be solved.
import type { Answer, Change, Iterates, Progress } from "../api/types.js";
import type { Experiment } from "./experiment.js";
import { stepOf } from "./run.js";
import type { Lab, Shown } from "./types.js";

export class ScriptControl<L extends Lab> {
  /** Steps and resets take turns, so that a script need not await each of them. */
  #turn: Promise<unknown> | undefined;

  constructor(private readonly experiment: Experiment<L>) {}

  get paused(): boolean {
    const { goal, phase } = this.experiment.state;
    return goal.kind === "stay" || phase === "failed";
  }

  async play(): Promise<void> {
    if (this.#turn) await this.#turn;
    if (this.paused) this.experiment.play();
    await this.#inTurn(() => this.experiment.until(({ phase }) => phase !== "loading"));
  }

  /** Pauses at once, then does `action`, and resolves when its outcome is on show. */
  async pauseThen(action: () => void): Promise<void> {
    const experiment = this.experiment;
    experiment.pause();
    await this.#inTurn(async () => {
      experiment.pause();
      await experiment.arrived();
      action();
      await experiment.arrived();
    });
  }

  async iterates(): Promise<Iterates> {
    const { run, snapshot } = await this.#shown();
    return this.experiment.work().at(run, stepOf(snapshot)).iterates();
  }

  async result(): Promise<Answer> {
    const { run, snapshot } = await this.#shown();
    const { overruled = [] }: { overruled?: Change[] } = this.experiment.state.notes;
    return this.experiment.work().at(run, stepOf(snapshot)).result(overruled);
  }

  /** With nothing in the way this takes the step on show at once, so a listener for a step reads that very step. */
  async #shown(): Promise<Shown<L>> {
    const experiment = this.experiment;
    if (this.#turn) await this.#turn;
    if (!experiment.state.current) await experiment.arrived();
    experiment.throwIfFailed();
    const { current } = experiment.state;
    if (!current) throw new Error("the lab has left the page, but must be in it");
    return current;
  }

  #inTurn(action: () => Promise<unknown>): Promise<unknown> {
    const outcome = Promise.resolve(this.#turn)
      .then(action)
      .then(() => this.experiment.throwIfFailed());
    const end = (): void => {
      if (this.#turn === turn) this.#turn = undefined;
    };
    const turn = outcome.then(end, end);
    this.#turn = turn;
    return outcome;
  }
}

/** The figures that `Solver.progress()` has, without those that only the lab draws. */
export function progressOf(figures: Progress): Progress {
  const { status, done, iterations, objective, lowerBound, primalResidual, dualResidual, rho } = figures;
  return { status, done, iterations, objective, lowerBound, primalResidual, dualResidual, rho };
}
