// Turns frames into the segments and dots that stand for them.
import type { Graph } from "../../../api/types.js";
import type { Drawing, Layer } from "./types.js";

export type Vector = [number, number, number];

/** More would be too dense to see, and would make orbiting slow without a graphics card. */
const MOST_TRAIL_NODES = 1200;
const MOST_GLYPHS = 25;
const MOST_GLYPHS_ON_A_SIDE = 18;

export function nodeCount(graph: Graph): number {
  return graph.kind === "path"
    ? graph.length
    : graph.kind === "grid"
      ? graph.width * graph.height
      : graph.nodes;
}

/** The first three coordinates of a node's vector, with its third one pointing up. */
export function tip({ d, k }: Drawing, { frames }: Layer, node: number, column: number): Vector {
  const entry = (row: number): number => (row < d ? (frames[(node * k + column) * d + row] ?? 0) : 0);
  return d > 2 ? [entry(1), entry(2), entry(0)] : [entry(0), entry(1), 0];
}

/** At most `most` whole numbers below `count`, evenly spread and including both ends. */
export function spread(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, at) => Math.round((at * (count - 1)) / Math.max(1, length - 1)));
}

export function trailNodes(graph: Graph): number[] {
  return spread(nodeCount(graph), MOST_TRAIL_NODES);
}

/** The pairs of nodes that trails join. */
export function trailEdges(graph: Graph): [number, number][] {
  if (graph.kind === "edges")
    return spread(graph.edges.length, MOST_TRAIL_NODES).map((at) => graph.edges[at] ?? [0, 0]);
  const joined = (nodes: number[]): [number, number][] =>
    nodes.slice(1).map((node, at) => [nodes[at] ?? 0, node]);
  if (graph.kind === "path") return joined(trailNodes(graph));
  const [columns, rows] = [spread(graph.width, 24), spread(graph.height, 24)];
  return [
    ...rows.flatMap((y) => joined(columns.map((x) => y * graph.width + x))),
    ...columns.flatMap((x) => joined(rows.map((y) => y * graph.width + x))),
  ];
}

export interface GlyphLayout {
  nodes: number[];
  /** The length of a unit vector. */
  size: number;
  place(node: number): Vector;
}

/** Glyphs stand along a line or over a grid, centred on the origin. */
export function glyphLayout({ graph, view }: Drawing): GlyphLayout {
  if (graph.kind === "grid" && graph.height > 1) {
    const { width, height } = graph;
    const [columns, rows] = [spread(width, MOST_GLYPHS_ON_A_SIDE), spread(height, MOST_GLYPHS_ON_A_SIDE)];
    const step = 2.2 / Math.max(width, height);
    return {
      nodes: rows.flatMap((y) => columns.map((x) => y * width + x)),
      size: 1.5 / Math.max(columns.length, rows.length, 4),
      place: (node) => [
        ((node % width) - (width - 1) / 2) * step,
        ((height - 1) / 2 - Math.floor(node / width)) * step,
        0,
      ],
    };
  }
  const count = nodeCount(graph);
  return {
    nodes: spread(count, view === "glyphs" ? 2 * MOST_GLYPHS : MOST_GLYPHS),
    size: view === "glyphs" ? 0.42 : 0.19,
    place: (node) => [count > 1 ? 2.7 * (node / (count - 1) - 0.5) : 0, 0, 0],
  };
}

/** The equator, two more parallels and six meridians, as segments. */
export function globe(): Vector[] {
  const circle = (point: (cosine: number, sine: number) => Vector): Vector[] =>
    Array.from({ length: 96 }, (_, end) => (Math.ceil(end / 2) * Math.PI) / 24).map((angle) =>
      point(Math.cos(angle), Math.sin(angle)),
    );
  const parallels = [-0.6, 0, 0.6].flatMap((y) =>
    circle((c, s) => [c * Math.sqrt(1 - y * y), y, s * Math.sqrt(1 - y * y)]),
  );
  const meridians = [0, 1, 2].flatMap((third) =>
    circle((c, s) => [c * Math.cos((third * Math.PI) / 3), s, c * Math.sin((third * Math.PI) / 3)]),
  );
  return [...parallels, ...meridians];
}
