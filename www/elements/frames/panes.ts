// Chooses the panes of the 3D view, and their places.
import type { Graph } from "../../api/types.js";
import type { FrameSettings } from "../public.js";
import { isField } from "./nodes.js";
import type { Layer, Pane } from "./scene/types.js";

/** Layers that are seen together, under a title. */
export type Subject = Pick<Pane, "title" | "note" | "layers">;

/** The sphere takes this share of the view's width when the bodies stand beside it. */
const SPHERE_SHARE = 0.62;

/** The sphere has all `layers`, and each of the `bodies` stands apart, the noisy one before the restored one. */
export function panesOfOne(
  graph: Graph,
  view: FrameSettings["view"],
  layers: Layer[],
  bodies: Subject[],
): Pane[] {
  const sphere = { kind: "sphere", title: "", layers } as const;
  if (view === "sphere" || bodies.length === 0) return [{ ...sphere, box: [0, 0, 1, 1] }];
  // A field's bodies need all the room.
  if (view === "glyphs" || isField(graph)) return panesOfSeveral(graph, "glyphs", bodies);
  const height = 1 / bodies.length;
  return [
    { ...sphere, box: [0, 0, SPHERE_SHARE, 1] },
    ...bodies.map(
      (body, at): Pane => ({
        ...body,
        kind: "body",
        box: [SPHERE_SHARE, at * height, 1 - SPHERE_SHARE, height],
      }),
    ),
  ];
}

/** Up to three stand in a row, and four in a square. */
export function panesOfSeveral(graph: Graph, view: FrameSettings["view"], subjects: Subject[]): Pane[] {
  const kind = view !== "sphere" && isField(graph) ? "field" : view === "glyphs" ? "body" : "sphere";
  const columns = subjects.length > 3 ? 2 : subjects.length;
  const rows = Math.ceil(subjects.length / columns);
  return subjects.map((subject, at) => ({
    ...subject,
    kind,
    box: [(at % columns) / columns, Math.floor(at / columns) / rows, 1 / columns, 1 / rows],
  }));
}
