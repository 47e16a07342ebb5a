// Chooses what is drawn of a graph: its edges as lines, or the bodies of a field.
import { Vector3 } from "three";
import { isField, nodeCount, spread } from "../nodes.js";
import type { Drawing } from "./types.js";

/** More would be too dense to tell apart. */
const MOST_EDGES = 1200;
const MOST_LINES_ON_A_SIDE = 24;
export const MOST_BODIES_ON_A_SIDE = 9;
/** In the sphere's radius. */
const FIELD_SIDE = 1.95;

export interface Field {
  nodes: number[];
  /** The length of a unit vector. */
  size: number;
  place(node: number): Vector3;
}

/** Both ends of each edge that is drawn as a line. */
export function edgeEnds({ graph }: Drawing): number[] {
  if (graph.kind === "edges")
    return spread(graph.edges.length, MOST_EDGES).flatMap((at) => graph.edges[at] ?? []);
  const joined = (nodes: number[]): number[] => nodes.slice(1).flatMap((node, at) => [nodes[at] ?? 0, node]);
  if (!isField(graph)) return joined(spread(nodeCount(graph), MOST_EDGES));
  const [columns, rows] = [
    spread(graph.width, MOST_LINES_ON_A_SIDE),
    spread(graph.height, MOST_LINES_ON_A_SIDE),
  ];
  return [
    ...rows.flatMap((y) => joined(columns.map((x) => y * graph.width + x))),
    ...columns.flatMap((x) => joined(rows.map((y) => y * graph.width + x))),
  ];
}

/** The nodes of a grid that get a body, in the plane of the screen. */
export function fieldOf({ graph }: Drawing): Field {
  const { width, height } = isField(graph) ? graph : { width: 1, height: 1 };
  const longer = Math.max(width, height);
  const stride = Math.ceil(longer / MOST_BODIES_ON_A_SIDE);
  const picked = (side: number): number[] =>
    Array.from(
      { length: Math.ceil(side / stride) },
      (_, at) => Math.floor(((side - 1) % stride) / 2) + at * stride,
    );
  const step = FIELD_SIDE / longer;
  return {
    nodes: picked(height).flatMap((y) => picked(width).map((x) => y * width + x)),
    size: 0.6 * stride * step,
    place: (node) =>
      new Vector3(
        ((node % width) - (width - 1) / 2) * step,
        ((height - 1) / 2 - Math.floor(node / width)) * step,
        0,
      ),
  };
}
