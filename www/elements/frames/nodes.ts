// Counts and picks the nodes of a signal.
import type { Graph } from "../../api/types.js";

export function nodeCount(graph: Graph): number {
  return graph.kind === "path"
    ? graph.length
    : graph.kind === "grid"
      ? graph.width * graph.height
      : graph.nodes;
}

export function isField(graph: Graph): graph is Extract<Graph, { kind: "grid" }> {
  return graph.kind === "grid" && graph.height > 1;
}

/** At most `most` whole numbers below `count`, evenly spread and including both ends. */
export function spread(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, at) => Math.round((at * (count - 1)) / Math.max(1, length - 1)));
}
