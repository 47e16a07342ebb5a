// Brings the step on show towards what is wanted. One request is in flight at a time, and each starts from the latest wish, so
// stale work never queues up.
import { playback } from "../worker/shared.js";
import type { Tuning } from "../worker/types.js";
import { type Engine, PATIENCE_MS, type Platform, SHOWN, type Work } from "./engine.js";
import { sceneKeys } from "./intent.js";
import {
  advanced,
  isTunedTo,
  keptWithin,
  newRun,
  type Run,
  reachFor,
  rerouted,
  stepOf,
  withinStep,
} from "./run.js";
import { sleep } from "./signals.js";
import type { Goal, Lab, Phase, Rules, Shown } from "./types.js";

/** All that the step on show is a function of. */
export interface Wish<L extends Lab> extends Pick<Run<L>, "start" | "source" | "settings"> {
  tuning: Tuning;
  goal: Goal;
  /** The lab sleeps, or another source is being read. */
  isHeld: boolean;
}

/** What the player has to tell. */
export type News<L extends Lab> = { suggested?: L["scene"]["suggested"]; failure?: unknown };

export class Player<L extends Lab> {
  #wish: Wish<L> | undefined;
  #run: Run<L> | undefined;
  #shown: Shown<L> | undefined;
  #failure: { start: object; error: unknown } | undefined;
  /** The request in flight, and the wish that it serves. */
  #request: { controller: AbortController; wish: Wish<L> } | undefined;
  #isPursuing = false;
  #lastFrameAt = 0;
  #endWait = (): void => {};

  constructor(
    private readonly rules: Rules<L>,
    private readonly engine: Engine,
    private readonly platform: Platform,
    private readonly tell: (news: News<L>) => void,
  ) {}

  /** It is worked out afresh each time, by comparing what is on show with what is wanted. */
  phaseFor({ start, tuning, goal }: Wish<L>, isReading: boolean): Phase<L> {
    const last = this.#shown;
    if (this.#failure?.start === start && !isReading) return { phase: "failed", last };
    if (isReading || last?.run.start !== start || !isTunedTo(last.run, tuning))
      return { phase: "loading", last };
    const phase = last.snapshot.figures.done ? "ended" : goal.kind === "stay" ? "paused" : "running";
    return { phase, current: last, last };
  }

  get failure(): unknown {
    return this.#failure?.error;
  }

  /** Whether there is nothing more to do for this wish. */
  hasArrived(wish: Wish<L>): boolean {
    const { goal } = wish;
    const { phase, current } = this.phaseFor(wish, false);
    if (!current || current.run.route !== this.#run?.route) return phase === "failed";
    if (goal.kind !== "stay") return phase === "ended";
    const step = stepOf(current.snapshot);
    return goal.lines
      ? goal.lines === current.lines
      : (step === goal.step && !current.lines) || (phase === "ended" && step < goal.step);
  }

  want(wish: Wish<L>): void {
    const request = this.#request;
    // A request that is merely outdated may finish, or no picture would move while a slider is dragged.
    if (wish.isHeld || wish.source !== request?.wish.source) request?.controller.abort();
    else if (request && wish.start !== this.#wish?.start)
      setTimeout(() => request.controller.abort(), PATIENCE_MS);
    this.#wish = wish;
    this.#endWait();
    if (!this.#isPursuing) this.#pursue();
  }

  async #pursue(): Promise<void> {
    this.#isPursuing = true;
    // This lets all the changes of one task land first.
    await Promise.resolve();
    for (let wish = this.#wish; wish && !wish.isHeld && !this.hasArrived(wish); wish = this.#wish) {
      const wait = this.#waitFor(wish);
      await (wait ? Promise.race([wait, this.#nextWish()]) : this.#move(wish));
    }
    this.#isPursuing = false;
  }

  #nextWish(): Promise<void> {
    return new Promise((resolve) => {
      this.#endWait = resolve;
    });
  }

  #waitFor(wish: Wish<L>): Promise<void> | undefined {
    const { current } = this.phaseFor(wish, false);
    if (!current || wish.goal.kind === "stay") return undefined;
    const due = this.#lastFrameAt + playback(current.run.scene.job).frameMs / wish.settings.speed;
    return wish.goal.kind === "play" && due > performance.now() + 1
      ? sleep(due - performance.now())
      : this.platform.whenShown();
  }

  async #move(wish: Wish<L>): Promise<void> {
    const controller = new AbortController();
    const work = this.engine.work(controller.signal);
    this.#request = { controller, wish };
    this.#lastFrameAt = performance.now();
    try {
      await (this.#run?.start === wish.start ? this.#advance(work, this.#run, wish) : this.#load(work, wish));
    } catch (error) {
      if (controller.signal.aborted) return;
      this.#failure = { start: wish.start, error };
      if (wish.start === this.#wish?.start) this.tell({ failure: error });
    } finally {
      this.#request = undefined;
    }
  }

  async #load(work: Work, wish: Wish<L>): Promise<void> {
    const { start, source, settings } = wish;
    const last = this.#run;
    const keys = sceneKeys(this.rules);
    const isSame =
      last && source === last.source && keys.every((key) => settings[key] === last.settings[key]);
    const scene = isSame ? last.scene : await this.rules.prepare(work, source, settings, last?.scene);
    if (scene.suggested) this.tell({ suggested: scene.suggested });
    const { tuning } = this.#wish ?? wish;
    await this.#advance(work, newRun({ start, source, settings, scene }, tuning, last), { ...wish, tuning });
  }

  async #advance(work: Work, before: Run<L>, { tuning, goal }: Wish<L>): Promise<void> {
    const shown = this.#shown?.run.start === before.start ? this.#shown : undefined;
    const step = shown ? stepOf(shown.snapshot) : 0;
    let run = rerouted(before, step, tuning, goal);
    const reach = reachFor(run, goal, shown?.run.route === run.route ? step : undefined);
    let snapshot = keptWithin(run, reach);
    if (!snapshot) {
      const advance = await work.advance(SHOWN, run.scene.job, run.route, reach);
      [run, snapshot] = [advanced(run, advance), advance.snapshot];
    }
    this.#run = run;
    // An iterate that was on its way when the user paused is kept, but not shown.
    if (snapshot && (goal.kind === "stay" || this.#wish?.goal.kind !== "stay"))
      this.#shown = withinStep(run, snapshot, goal.kind === "stay" ? goal.lines : undefined);
    this.tell({});
  }
}
