// What the 3D view is asked to draw. Nothing here needs three.js.
import type { Graph } from "../../../api/types.js";

export interface Layer {
  /** A thin white line, dots, or a tube. */
  style: "truth" | "noisy" | "iterate";
  /** Laid out like the data. */
  frames: Float64Array | Float32Array;
  /** 0 at the nodes that are not to be drawn. */
  weights?: Float64Array;
  /** The nodes to mark as off the manifold. */
  loose?: Uint32Array;
}

/** A part of the view, with a title of its own. All panes are seen from the same angle. */
export interface Pane {
  /** The trails of the vectors' tips, one body, or a body at each node of a grid. */
  kind: "sphere" | "body" | "field";
  /** The last one has the solid body. */
  layers: Layer[];
  title: string;
  note?: string;
  /** In shares of the view's sides. */
  box: [left: number, top: number, width: number, height: number];
}

export interface Drawing {
  graph: Graph;
  d: number;
  k: number;
  /** The node at which the bodies rest, and from which they fly. */
  cursor: number;
  panes: Pane[];
}

/** CSS colours. */
export interface Palette {
  vectors: string[];
  text: string;
  ground: string;
}

export interface ViewerListener {
  /** The browser has taken the WebGL context away, or given it back. */
  lost(isLost: boolean): void;
  /** Where the most shrunken frame is drawn, in shares of the view's sides, if one is marked. */
  pointed(place: [number, number] | undefined): void;
}
