// Finds the value with the least error on a logarithmic grid.
import { rounded } from "./words.js";

/** One value's result. If the trial was cut off, the true error is more than this. */
export interface Trial {
  value: number;
  error: number;
  isCutOff?: boolean;
}

export interface Sweep {
  isRunning: boolean;
  curve: Trial[];
  best?: number;
  /** What is made least. */
  measure?: string;
  range?: readonly [number, number];
  /** What the curve does not say about `best`. */
  remark?: string;
}

export interface Grid {
  measure: string;
  range: readonly [number, number];
  /** The value to try first, which is by default the middle of the range. */
  first?: number;
  /** The range is first cut into so many steps, and the step around the best is then halved so many times. */
  steps: number;
  refinements: number;
  /** So many values are tried at a time. */
  atOnce: number;
}

/** `least` is the best error so far, and `side` tells the values that are tried at once apart. */
type Try = (value: number, least: number, side: number) => Promise<Omit<Trial, "value">>;

/** It goes from the first value outwards, so that the slow ends can be cut off against a good one, and then around the best. */
export async function sweep(grid: Grid, tell: (sweep: Sweep) => void, tryValue: Try): Promise<Sweep> {
  const { measure, range, steps, refinements, atOnce, first = Math.sqrt(range[0] * range[1]) } = grid;
  const ratio = (range[1] / range[0]) ** (1 / steps);
  let curve: Trial[] = [];

  const leastError = (): number =>
    Math.min(...curve.filter(({ isCutOff }) => !isCutOff).map(({ error }) => error));
  // Where several tie, as on clean data, the middle one is the safest.
  const best = (): number | undefined => {
    const ties = curve.filter(({ error, isCutOff }) => !isCutOff && error === leastError());
    return ties[Math.floor(ties.length / 2)]?.value;
  };
  // Beyond a trial that was cut off, seen from the best one, there is no hope.
  const isWorthTrying = (value: number): boolean =>
    value >= rounded(range[0]) &&
    value <= rounded(range[1]) &&
    !curve.some(
      (trial) =>
        trial.value === value ||
        (trial.isCutOff && (trial.value - value) * (trial.value - (best() ?? trial.value)) < 0),
    );
  const tryAll = async (values: number[]): Promise<void> => {
    while (values.some(isWorthTrying)) {
      const least = leastError();
      const tried = async (value: number, side: number): Promise<void> => {
        const trial = { value, ...(await tryValue(value, least, side)) };
        curve = [...curve, trial].sort((a, b) => a.value - b.value);
        tell({ isRunning: true, curve, measure, range });
      };
      await Promise.all(values.filter(isWorthTrying).slice(0, atOnce).map(tried));
    }
  };
  const around = (value: number, factor: number): number[] => [value / factor, value * factor].map(rounded);

  await tryAll([rounded(first)]);
  await tryAll(Array.from({ length: steps }, (_, at) => around(first, ratio ** (at + 1))).flat());
  for (let round = 1; round <= refinements; round++)
    await tryAll(around(best() ?? Number.NaN, ratio ** (0.5 ** round)));
  const remark = best() === undefined ? "Every run was too slow to wait for." : undefined;
  return { isRunning: false, curve, measure, range, best: best(), remark };
}
