// The figures of a run, step by step, as CSV.
import { slices } from "../../state/aside.js";
import type { Experiment } from "../../state/experiment.js";
import { stepOf } from "../../state/run.js";
import type { Lab, Shown } from "../../state/types.js";
import type { Figures } from "../../worker/types.js";

const CSV_COLUMNS: Record<string, (figures: Figures) => number | null | undefined> = {
  step: ({ iterations }) => iterations,
  lambda: ({ lambda }) => lambda,
  rho: ({ rho }) => rho,
  objective: ({ objective }) => objective,
  lower_bound: ({ lowerBound }) => lowerBound,
  primal_residual: ({ primalResidual }) => primalResidual,
  dual_residual: ({ dualResidual }) => dualResidual,
  mean_distance: ({ distance }) => distance?.mean,
  worst_distance: ({ distance }) => distance?.worst,
  mean_squared_error: ({ error }) => error,
};

/** A row for every step up to the one on show. What is unknown or infinite is left empty. */
export async function convergenceCsv<L extends Lab>(
  experiment: Experiment<L>,
  { run, snapshot }: Shown<L>,
): Promise<string> {
  const steps: Figures[] = [];
  const [work, every] = [experiment.work(), { curveAfter: 0, isEveryStep: true }];
  for (const most of [0, stepOf(snapshot)])
    for await (const { passed, snapshot } of slices(work, "csv", run.scene.job, run.route, most, every))
      steps.push(...passed, ...(steps.length === 0 && snapshot ? [snapshot.figures] : []));
  experiment.engine.release("csv");
  const cell = (value: unknown): string => (Number.isFinite(value) ? String(value) : "");
  const rows = steps.map((figures) => Object.values(CSV_COLUMNS).map((column) => cell(column(figures))));
  return [Object.keys(CSV_COLUMNS), ...rows].map((row) => `${row.join(",")}\n`).join("");
}
