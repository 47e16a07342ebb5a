// What cleaning did to a log.
import * as core from "../generated/bindings.js";
import type { Job, LogFields } from "./types.js";

export function beforeAndAfter(
  { problem, log }: Job,
  solution: Float64Array,
): { log: LogFields; summary: string; change: number } {
  const { given, axes = "", outliers = new Uint32Array(), steps = [] } = log ?? {};
  const report = core.beforeAndAfter(
    { ...problem, nodeWeights: given },
    solution,
    axes,
    outliers,
    steps.length,
  );
  const [before, after, changes] = [
    Float32Array.from(report.before),
    Float32Array.from(report.after),
    Float32Array.from(report.changes),
  ];
  const known = changes.filter((_, node) => given?.[node] !== 0).sort();
  return { log: { before, after, changes }, summary: report.summary, change: known[known.length >> 1] ?? 0 };
}
