// Where along the signal the bodies are.
import { nodeCount } from "../nodes.js";
import type { Drawing } from "./types.js";

/** Slow enough to see each shake. A long signal is flown faster, but not so fast that a smooth one would jump. */
const NODES_A_SECOND = { least: 20, most: 80 };
const SECONDS_A_FLIGHT = 10;
/** After a longer rest or stall, the bodies go on from where they were. */
const LONGEST_FRAME_MS = 200;

export class Flight {
  /** How many nodes the bodies have flown from the cursor, and when they last moved. */
  #flown = 0;
  #movedAt = 0;

  advance({ graph }: Drawing, now: number): void {
    const speed = Math.min(
      NODES_A_SECOND.most,
      Math.max(NODES_A_SECOND.least, nodeCount(graph) / SECONDS_A_FLIGHT),
    );
    this.#flown += (speed * Math.min(LONGEST_FRAME_MS, now - this.#movedAt)) / 1000;
    this.#movedAt = now;
  }

  /** They fly to the end of the signal and back, since a jump to its start would look like a fault. */
  node({ graph, cursor }: Drawing): number {
    const last = nodeCount(graph) - 1;
    return last && last - Math.abs(((cursor + Math.floor(this.#flown)) % (2 * last)) - last);
  }
}
