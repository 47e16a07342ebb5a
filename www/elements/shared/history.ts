// The past iterates of a run, in bounded memory.
import type { Fields, Figures, Snapshot } from "../../worker/types.js";

const MOST_BYTES = 48_000_000;
const MOST_SNAPSHOTS = 200;
const MOST_FIGURES = 800;
/** About this many first steps count alike. */
const EVEN_STEPS = 10;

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
    this.snapshots = thinned([...this.snapshots, snapshot], room, ({ figures }) => figures.iterations);
    this.figures = thinned([...this.figures, snapshot.figures], MOST_FIGURES, ({ iterations }) => iterations);
  }
}

/** Drops the entry that is least missed. A run changes most at its start, so steps count by their ratio. */
function thinned<T>(entries: T[], room: number, stepOf: (entry: T) => number): T[] {
  if (entries.length <= room) return entries;
  const steps = entries.map((entry) => stepOf(entry) + EVEN_STEPS);
  const holes = steps.slice(2).map((after, at) => after / (steps[at] as number));
  const dropped = holes.indexOf(Math.min(...holes)) + 1;
  return entries.filter((_, at) => at !== dropped);
}
