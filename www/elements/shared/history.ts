// The past iterates of a run, in bounded memory.
import type { Fields, Figures, Snapshot } from "../../worker/types.js";

const MOST_BYTES = 48_000_000;
const MOST_SNAPSHOTS = 200;
const MOST_FIGURES = 800;

export class History<F extends Fields> {
  snapshots: Snapshot<F>[] = [];
  /** Kept apart, since far more figures fit than whole iterates. */
  figures: Figures[] = [];

  get latest(): Snapshot<F> | undefined {
    return this.snapshots.at(-1);
  }

  add(snapshot: Snapshot<F>): void {
    const bytes = Object.values(snapshot.fields).reduce(
      (sum: number, field: ArrayBufferView) => sum + field.byteLength,
      0,
    );
    const room = Math.max(4, Math.min(MOST_SNAPSHOTS, MOST_BYTES / bytes));
    this.snapshots = [...thinned(this.snapshots, room), snapshot];
    this.figures = [...thinned(this.figures, MOST_FIGURES), snapshot.figures];
  }
}

/** Dropping every second entry keeps the whole run in view, where dropping the oldest would lose its start. */
function thinned<T>(entries: T[], room: number): T[] {
  return entries.length + 1 > room ? entries.filter((_, at) => at % 2 === 0) : entries;
}
