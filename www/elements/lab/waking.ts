// A lab sleeps until it comes into sight, and again once it is removed. On a hidden slide it holds its work.
import type { ReactiveController } from "lit";
import type { Experiment } from "../../state/experiment.js";
import type { Lab } from "../../state/types.js";
import { followSight, type Host, whileConnected } from "./lifetime.js";

type Sleeper = Pick<Experiment<Lab>, "isAwake" | "state">;

/** No event says that a slide has faded in, so a hidden lab looks this often. */
const LOOK_EVERY_MS = 150;
/** A lab waits no longer than this for the labs before it. */
const MOST_QUEUING_MS = 600;

/** Labs that come into sight together start in turn, since on two cores each would halve the speed of the other. */
const starting = new Map<Waking, number>();

export class Waking implements ReactiveController {
  static readonly #queue: Waking[] = [];
  isAwake = false;
  #isInViewport = false;
  /** A lab that was started unseen, by a script or as an eager one, is meant to run unseen. */
  #wasSeen = false;
  #heldWork: (() => void)[] = [];
  #lookTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly host: Host,
    private readonly experiment: () => Sleeper,
  ) {
    const sighted = (isInViewport: boolean): void => {
      this.#isInViewport = isInViewport;
      this.#look();
    };
    host.addController(this);
    whileConnected(host, (signal) => {
      followSight(host, sighted, signal, "100px");
      host.requestUpdate();
    });
  }

  hostUpdate(): void {
    if (this.experiment().state.settings.loading === "eager" && this.host.isConnected) this.#wake();
  }

  hostUpdated(): void {
    const { phase, last } = this.experiment().state;
    const isUnderWay = phase === "running" ? last?.snapshot.figures.iterations : phase !== "loading";
    if (isUnderWay && starting.delete(this)) for (const next of Waking.#queue.splice(0)) next.#look();
  }

  hostDisconnected(): void {
    starting.delete(this);
    clearTimeout(this.#lookTimer);
    this.isAwake = false;
    this.#wasSeen = false;
    this.experiment().isAwake = false;
    this.#release();
  }

  /** For a page's script, whose wish counts wherever the lab is. */
  wakeNow(): void {
    this.#wasSeen = false;
    this.#wake();
    this.#release();
  }

  /** Undefined if work may go on at once. Merely scrolling past a lab does not hold it. */
  whenShown(): Promise<void> | undefined {
    if (!this.#wasSeen || this.#isShown) {
      this.#wasSeen ||= this.#isInViewport && this.#isShown;
      return undefined;
    }
    const shown = new Promise<void>((resolve) => this.#heldWork.push(resolve));
    this.#look();
    return shown;
  }

  /** Decks hide their other slides by `display`, `visibility` or `opacity`. */
  get #isShown(): boolean {
    return this.host.checkVisibility({ checkOpacity: true, checkVisibilityCSS: true });
  }

  #look(): void {
    clearTimeout(this.#lookTimer);
    if (!this.#isInViewport) return;
    const mustQueue =
      !this.isAwake && [...starting.values()].some((since) => performance.now() - since < MOST_QUEUING_MS);
    if (mustQueue) Waking.#queue.push(this);
    if (mustQueue || !this.#isShown) {
      this.#lookTimer = setTimeout(() => this.#look(), LOOK_EVERY_MS);
      return;
    }
    this.#wasSeen = true;
    this.#wake();
    this.#release();
  }

  #wake(): void {
    if (this.isAwake) return;
    this.isAwake = true;
    starting.set(this, performance.now());
    this.experiment().isAwake = true;
  }

  #release(): void {
    for (const resume of this.#heldWork.splice(0)) resume();
  }
}
