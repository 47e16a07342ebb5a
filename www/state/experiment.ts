// The one owner of a lab's state. Actions change the intent, and the state is worked out from that and from the step on show.
import type { LabSettings } from "../elements/public.js";
import type { Figures } from "../worker/types.js";
import { Engine, type Platform, type Work } from "./engine.js";
import {
  FINISH,
  following,
  type Intent,
  isFromPage,
  isReading,
  STAY,
  settingsOf,
  withChanges,
  withNewSuggestions,
  withOpened,
  withoutSrc,
  withoutSuggestions,
} from "./intent.js";
import { type News, Player, type Wish } from "./player.js";
import { stepOf, VARIABLES } from "./run.js";
import type { Searches } from "./searches.js";
import { type Changes, parsed, withDefaults } from "./settings.js";
import { sleep } from "./signals.js";
import { type Task, Tasks, type TasksFor } from "./tasks.js";
import type { Goal, Intake, Lab, Reader, Rules, State } from "./types.js";
import { sentence } from "./words.js";

/** How long a run must stand still before its result is read and announced. */
const REST_MS = 120;
/** A fast run this quick is solved afresh when λ moves, which keeps it the same as its share link's. */
const QUICK_RUN_MS = 300;
/** How a lab is set into its page, which no preset changes. */
const PAGE_KEYS = ["autoplay", "speed", "controls", "panels", "loading", "fit"] as const;

export interface Listener<L extends Lab> {
  changed(state: State<L>): void;
  /** Another step is on show. */
  stepped(figures: Figures): void;
  /** The run has ended, and all is worked out about its result. */
  ended(state: State<L>): void;
}

export class Experiment<L extends Lab> {
  readonly engine: Engine;
  #intent: Intent<L>;
  #state: State<L>;
  #notices: ReadonlyMap<string, string> = new Map();
  #isAwake = false;
  /** What the listener was last told of. */
  #told: { start?: object; step?: number; end?: Figures } = {};
  /** Why the data that the page last gave were refused, until a script has heard of it. */
  #refusal: unknown;
  readonly #waiters = new Set<() => void>();
  readonly #player: Player<L>;
  readonly #tasks: Tasks<Record<string, unknown>>;

  constructor(
    readonly rules: Rules<L>,
    private readonly readerOf: (file: File) => Reader<L>,
    private readonly platform: Platform,
    private readonly listener: Listener<L>,
  ) {
    const crashed = (cause: string): void =>
      this.report(
        "crash",
        `The solver crashed or ran out of memory (${cause}). Your data and settings are kept.`,
      );
    this.engine = new Engine(platform, () => this.#update(), crashed);
    this.#player = new Player(rules, this.engine, platform, (news) => this.#hear(news));
    this.#tasks = new Tasks(this.engine, (failure) => (failure ? this.report(...failure) : this.#update()));
    this.#intent = { chosen: {}, notes: rules.blankNotes, goal: STAY, start: {}, asked: {} };
    this.#state = this.#stateFor(this.#wish);
  }

  get state(): State<L> {
    return this.#state;
  }

  /** The settings without those of the user's own source. They are what a link can bring back. */
  get generatorSettings(): L["settings"] {
    return withDefaults(this.rules.defaults, this.#intent.chosen);
  }

  /** What was set for the generator, as opposed to the defaults. */
  get chosen(): Partial<L["settings"]> {
    return this.#intent.chosen;
  }

  /** What a script has given, for as long as the lab solves it or is about to. */
  get given(): object | undefined {
    const { intake, own } = this.#intent;
    return intake?.kind === "data" ? intake.given : own?.given;
  }

  /** A lab that sleeps has no worker. It wakes where it was, and announces its end again. */
  set isAwake(isAwake: boolean) {
    this.#isAwake = isAwake;
    this.#told.end = undefined;
    this.#act(this.#intent.intake?.kind === "camera" ? { intake: undefined } : {});
    if (!isAwake) this.engine.stop();
  }

  /** Throws, and changes nothing, if a value is not allowed. */
  change(changes: Changes<L["settings"]>): void {
    let next = withChanges(this.rules, this.#intent, changes);
    const [old, now] = [this.#state.settings, settingsOf(this.rules, next)];
    const { last, phase } = this.#state;
    const differ = (...keys: (keyof LabSettings)[]): boolean => keys.some((key) => old[key] !== now[key]);
    if (differ("preset"))
      next = { ...withoutSuggestions(next), intake: isFromPage(next.intake) ? next.intake : undefined };
    if (differ("src") && now.src) next = { ...next, intake: this.#fetching(now.src) };
    else if (differ("src")) next = { ...withoutSuggestions(next), intake: undefined };
    if (differ("autoplay") && (!last || (now.autoplay && phase !== "ended")))
      next = { ...next, goal: this.#opening(now) };
    // What the user sets by hand wins over a search that is still running.
    const ended = Object.entries(next.asked).filter(([name]) => !this.#isSearching(name));
    if (differ("lambda", "rho", "method")) next = { ...next, asked: Object.fromEntries(ended) };
    this.#forget((topic) => topic in changes);
    this.#act({ ...next, ...this.#retuning(old, now) });
  }

  /** Starts from the defaults and these settings, as a preset or a link does. The user's own source is put aside. */
  startWith(
    changes: Changes<L["settings"]>,
    kept: readonly (keyof L["settings"])[] = [...PAGE_KEYS, ...this.rules.typedKeys],
  ): void {
    const { own, notes, shelved, chosen } = this.#intent;
    const settings = [...kept.map((key) => [key, chosen[key]]), ...parsed(this.rules.schema, changes)];
    this.#act({
      chosen: Object.fromEntries(settings),
      own: undefined,
      shelved: own ? { own, notes } : shelved,
      intake: undefined,
      start: {},
      goal: this.#show,
    });
  }

  /** Brings back the source that was put aside, with all that the user had decided about it. */
  unshelve(): void {
    this.#act({ ...this.#intent.shelved, shelved: undefined, intake: undefined, goal: FINISH });
  }

  open(file: File, read: Reader<L> = this.readerOf(file)): void {
    this.take({ kind: "file", name: file.name, read });
  }

  take(intake: Intake<L>): void {
    this.#refusal = undefined;
    this.#act({
      intake,
      ...(intake.kind === "data" && { start: {}, goal: this.#opening(this.#state.settings) }),
    });
  }

  /** Gives up the source that is on its way in. If that is the page's `src`, it is not tried again. */
  stopIntake(): void {
    const { intake, own } = this.#intent;
    this.#act({ ...(own && intake?.kind !== "src" ? {} : withoutSrc(this.#intent)), intake: undefined });
  }

  close(autoplay = true): void {
    const goal = this.#opening({ autoplay });
    this.#act({ ...withoutSrc(this.#intent), own: undefined, intake: undefined, goal });
  }

  note(notes: Partial<L["notes"]>): void {
    this.#act({ notes: { ...this.#intent.notes, ...notes } });
  }

  /** Runs a search, whose result holds until one of the settings `keys` changes. Without a task, it ends the search. */
  ask<Name extends keyof Searches>(
    name: Name,
    keys: (keyof L["settings"])[],
    run?: Task<Searches[Name]>["run"],
  ): void {
    const { [name]: _, ...others } = this.#intent.asked;
    this.#act({ asked: run ? { ...others, [name]: { keys, run, inputs: [run] } } : others });
  }

  /** A run that has ended or failed plays again. */
  play(): void {
    const { phase } = this.#state;
    this.#act({ goal: { kind: "play" }, ...((phase === "ended" || phase === "failed") && { start: {} }) });
  }

  finish(): void {
    this.#act({ goal: FINISH });
  }

  pause(): void {
    if (this.#intent.goal.kind !== "stay") this.seek(this.#step);
  }

  seek(step: number): void {
    this.#act({ goal: { kind: "stay", step } });
  }

  /** Finishes a step that was begun line by line, or takes a new one. */
  step(): void {
    const { goal } = this.#intent;
    const isWhole = goal.kind === "stay" && (goal.lines?.count ?? VARIABLES.length) === VARIABLES.length;
    this.seek((isWhole ? goal.step : this.#step) + 1);
  }

  stepLine(): void {
    const { goal, current, phase } = this.#state;
    if (!current || phase === "ended") return;
    const begun =
      goal.kind === "stay" && goal.lines && goal.lines.count < VARIABLES.length ? goal.lines : undefined;
    const { count, before } = begun ?? { count: 0, before: current.snapshot };
    if (begun || goal.kind !== "stay" || this.#player.hasArrived(this.#wish))
      this.#act({ goal: { kind: "stay", step: stepOf(before) + 1, lines: { count: count + 1, before } } });
  }

  reset(): void {
    this.#act({ goal: STAY, start: {} });
  }

  report(topic: string, error: unknown): void {
    this.#notices = new Map(this.#notices).set(topic, sentence(error));
    this.#update();
  }

  dismiss(topic: string): void {
    this.#forget((other) => other === topic);
    this.#update();
  }

  /** For what the user waits for whatever else happens, such as a download. */
  work(): Work {
    return this.engine.work(new AbortController().signal);
  }

  /** Resolves once what was asked for is on show, or while playing any step of it. Rejects if it cannot be solved. */
  async arrived(): Promise<void> {
    await this.until(
      ({ phase, goal }) =>
        phase !== "loading" && (goal.kind === "play" || this.#player.hasArrived(this.#wish)),
    );
    this.throwIfFailed();
  }

  throwIfFailed(): void {
    const error = this.#refusal ?? (this.#state.phase === "failed" ? this.#player.failure : undefined);
    this.#refusal = undefined;
    if (error) throw error;
  }

  /** It also resolves if the lab falls asleep, since nothing would change after that. */
  until(holds: (state: State<L>) => boolean): Promise<void> {
    return new Promise((resolve) => {
      const check = (): void => {
        if (!this.#isAwake || holds(this.#state)) resolve(void this.#waiters.delete(check));
      };
      this.#waiters.add(check);
      check();
    });
  }

  /** The goal of a run that starts by itself. */
  get #show(): Goal {
    return this.platform.prefersStillness() ? FINISH : { kind: "play" };
  }

  #opening({ autoplay }: Pick<LabSettings, "autoplay">): Goal {
    return autoplay ? this.#show : STAY;
  }

  /** The step on show, or 0 if that is of a run that is being replaced. */
  get #step(): number {
    const { last } = this.#state;
    return last?.run.start === this.#intent.start ? stepOf(last.snapshot) : 0;
  }

  get #wish(): Wish<L> {
    const { start, own, goal, intake } = this.#intent;
    const settings = settingsOf(this.rules, this.#intent);
    const tuning = { lambda: settings.lambda, rho: this.rules.usesRho(settings) ? settings.rho : undefined };
    const isHeld = !this.#isAwake || isReading(intake);
    return { start, source: own?.source, settings, tuning, goal, isHeld };
  }

  #isSearching(name: string): boolean {
    const found = this.#state.findings[name as keyof Searches] ?? {};
    return !this.#tasks.hasEnded(name) && Reflect.get(found, "isRunning") !== false;
  }

  /** How the run goes on after a new λ or ρ. A paused one stays at its step, which is then judged anew. */
  #retuning(old: L["settings"], now: L["settings"]): Partial<Intent<L>> {
    const isNewRho = old.rho !== now.rho && this.rules.usesRho(now);
    const { last, goal, phase } = this.#state;
    if (!last || (!isNewRho && old.lambda === now.lambda)) return {};
    if (phase === "failed") return { start: {} };
    const { job } = last.run.scene;
    const hasEnded = this.#step > 0 && last.snapshot.figures.done;
    if (goal.kind === "stay" && !hasEnded)
      return goal.lines ? { goal: { kind: "stay", step: this.#step } } : {};
    // ρ changes only the route, so from the optimum there would be nothing to see.
    if (isNewRho && now.method === "paper") return { start: {}, goal: this.#show };
    if (goal.kind === "play" && !hasEnded) return {};
    // Under the paper's method, a code's multipliers take longer to unwind than to build afresh.
    const isQuickAfresh =
      job.method === "fast"
        ? last.snapshot.figures.solveMs < QUICK_RUN_MS
        : job.kind === "picture" && job.endsWhenStill;
    return { goal: FINISH, ...((isNewRho || isQuickAfresh) && { start: {} }) };
  }

  #fetching(src: string): Intake<L> {
    const read: Reader<L> = async (work, chosen) =>
      this.readerOf(await this.platform.fetchFile(src, work.signal))(work, chosen);
    return { kind: "src", name: /^(data|blob):/.test(src) ? "data" : src, read };
  }

  async #read(work: Work, intake: Extract<Intake<L>, { read: unknown }>): Promise<void> {
    const chosen = isFromPage(intake) ? withoutSuggestions(this.#intent).chosen : undefined;
    try {
      const opened = await intake.read(work, chosen);
      work.signal.throwIfAborted();
      if ("kind" in opened) return this.#act({ intake: opened });
      const { notes = this.#intent.notes, goal = FINISH } = opened;
      const pace = chosen ? {} : { goal: goal.kind === "play" ? this.#show : goal };
      this.#act({ ...withOpened(this.#intent, opened), notes, ...pace });
    } catch (error) {
      work.signal.throwIfAborted();
      this.#refusal = chosen ? error : undefined;
      this.#notices = new Map(this.#notices).set("file", sentence(error));
      this.#act({ intake: undefined });
    }
  }

  #hear({ suggested, failure }: News<L>): void {
    const { goal } = this.#intent;
    if (failure) return void this.report("solve", failure);
    if (suggested) this.#intent = withNewSuggestions(this.#intent, suggested);
    const { phase, current } = this.#player.phaseFor(this.#wish, isReading(this.#intent.intake));
    if (current) this.#forget((topic) => topic === "solve");
    if (current && phase === "ended" && (goal.kind !== "stay" || goal.step > stepOf(current.snapshot)))
      this.#intent = { ...this.#intent, goal: { kind: "stay", step: stepOf(current.snapshot) } };
    this.#update();
  }

  #act(changes: Partial<Intent<L>>): void {
    const before = this.#intent;
    this.#intent = following(this.rules, before, { ...before, ...changes });
    // Only a notice about a setting is not about the source.
    if (before.own?.source !== this.#intent.own?.source)
      this.#forget((topic) => !(topic in this.rules.schema));
    this.#update();
  }

  #forget(isOutdated: (topic: string) => boolean): void {
    this.#notices = new Map([...this.#notices].filter(([topic]) => !isOutdated(topic)));
  }

  #stateFor(wish: Wish<L>): State<L> {
    const { notes, shelved, intake, goal } = this.#intent;
    const { settings, source } = wish;
    const phase = this.#player.phaseFor(wish, isReading(intake));
    const isStill = phase.current !== undefined && this.#player.hasArrived(wish);
    const rest = isStill && { inputs: [phase.current?.snapshot], run: () => sleep(REST_MS) };
    const reading = intake &&
      "read" in intake && { inputs: [intake], run: (work: Work) => this.#read(work, intake) };
    const given = { settings, source, notes, intake, goal, shelved: shelved?.own?.source.name };
    const stateWith = (): State<L> => ({
      ...phase,
      ...given,
      notices: this.#notices,
      isResting: isStill && this.#tasks.hasEnded("rest"),
      findings: this.#tasks.values as State<L>["findings"],
    });
    // A task may depend on the value of another, so they are brought up to date until none is dropped or begun.
    let findings: TasksFor<object> = {};
    for (let round = 0; round < 2; round++) {
      const state = stateWith();
      findings = phase.last ? this.rules.findings(state, phase.last, state.findings) : {};
      this.#tasks.want({ rest, reading, ...this.#intent.asked, ...findings }, this.#isAwake);
    }
    const state = stateWith();
    const isWorkedOut = Object.entries(findings).every(([name, task]) => !task || this.#tasks.hasEnded(name));
    return { ...state, isSettled: state.isResting && isWorkedOut };
  }

  #update(): void {
    const wish = this.#wish;
    const state = this.#stateFor(wish);
    this.#state = state;
    this.#player.want(wish);
    this.listener.changed(state);
    const figures = state.current?.snapshot.figures;
    if (figures && (this.#told.start !== wish.start || this.#told.step !== figures.iterations)) {
      this.#told = { ...this.#told, start: wish.start, step: figures.iterations };
      this.listener.stepped(figures);
    }
    // A listener for the step may have acted, and so have made this state a past one.
    const isOver = this.#isAwake && state === this.#state && state.phase === "ended" && state.isSettled;
    if (isOver && this.#told.end !== figures) {
      this.#told.end = figures;
      this.listener.ended(state);
    }
    for (const check of this.#waiters) check();
  }
}
