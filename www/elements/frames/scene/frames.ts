// Turns a node's numbers into vectors and into the pose of a body.
import { Matrix4, Quaternion, Vector3 } from "three";
import { isField, nodeCount, spread } from "../nodes.js";
import type { Drawing, Layer } from "./types.js";

export const MOST_VECTORS = 3;
/** Data may have any length, and are cut to this so that they stay in view. */
const LONGEST = 1.2;
const SAMPLES_FOR_THE_VIEW = 60;

/** The first three coordinates of one of a node's vectors. */
export function tip({ d, k }: Drawing, { frames }: Layer, node: number, column: number): Vector3 {
  const entry = (row: number): number => (row < d ? (frames[(node * k + column) * d + row] ?? 0) : 0);
  return new Vector3(entry(0), entry(1), entry(2)).clampLength(0, LONGEST);
}

export function known({ weights }: Layer, nodes: number[]): number[] {
  return nodes.filter((node) => weights?.[node] !== 0);
}

/** The vectors are taken as they are, so a relaxed frame gives a shrunken body. Those that it lacks are made up to match. */
export function pose(drawing: Drawing, layer: Layer, node: number): Matrix4 {
  const nose = tip(drawing, layer, node, 0);
  const aside = Math.abs(nose.z) < 0.9 * nose.length() ? new Vector3(0, 0, 1) : new Vector3(1, 0, 0);
  const fin = drawing.k > 1 ? tip(drawing, layer, node, 1) : aside.cross(nose).setLength(nose.length());
  const square = nose.clone().cross(fin);
  const wing = drawing.k > 2 ? tip(drawing, layer, node, 2) : square.setLength(Math.sqrt(square.length()));
  return new Matrix4().makeBasis(nose, fin, wing);
}

/** The marked node whose vectors are shortest. */
export function mostShrunken(drawing: Drawing, layer: Layer, nodes: number[]): number | undefined {
  const size = (node: number): number => tip(drawing, layer, node, 0).length();
  return nodes.toSorted((one, other) => size(one) - size(other))[0];
}

/** A turn that shows the body from its side, with its fin up and its trails on the near half of the sphere. */
export function flattering(drawing: Drawing, layer: Layer): Quaternion {
  if (drawing.d < 3) return new Quaternion();
  const nodes = known(layer, spread(nodeCount(drawing.graph), SAMPLES_FOR_THE_VIEW));
  const mean = (column: number, fallback: Vector3): Vector3 =>
    nodes.reduce(
      (sum, node) => sum.add(tip(drawing, layer, node, column).normalize()),
      fallback.multiplyScalar(0.01),
    );
  const nose = mean(0, new Vector3(1, 0, 0)).normalize();
  const fin = drawing.k > 1 ? mean(1, new Vector3(0, 1, 0.1)) : new Vector3(0.1, 0.2, 1);
  fin.projectOnPlane(nose).normalize();
  const upright = new Quaternion().setFromRotationMatrix(
    new Matrix4().makeBasis(nose, fin, nose.clone().cross(fin)).transpose(),
  );
  // A field's small bodies are easiest to tell apart from the side, and a lone trail is best seen from the front.
  const toViewer = isField(drawing.graph) ? 0.45 : drawing.k > 1 ? 0.8 : 1.1;
  const [across, up] = [new Vector3(0, 1, 0), new Vector3(1, 0, 0)];
  return new Quaternion()
    .setFromAxisAngle(up, 0.5)
    .multiply(new Quaternion().setFromAxisAngle(across, -toViewer))
    .multiply(upright);
}
