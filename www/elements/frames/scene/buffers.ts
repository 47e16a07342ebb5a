// Geometries whose buffers are kept and written again. They are replaced only when they have become too small.
import { BufferAttribute, type BufferGeometry, type Color, DynamicDrawUsage, Vector3 } from "three";

const TUBE_SIDES = 6;

export interface Stroke {
  points: Vector3[];
  colour: Color;
}

function attribute(geometry: BufferGeometry, name: string, count: number): BufferAttribute {
  let kept = geometry.getAttribute(name) as BufferAttribute | undefined;
  if (!kept || kept.count < count) {
    geometry.dispose();
    kept = new BufferAttribute(new Float32Array(3 * count), 3).setUsage(DynamicDrawUsage);
    geometry.setAttribute(name, kept);
  }
  kept.needsUpdate = true;
  return kept;
}

function countPoints(strokes: Stroke[]): number {
  return strokes.reduce((sum, { points }) => sum + points.length, 0);
}

/** For dots, and for lines that take the points in pairs. */
export function writePoints(geometry: BufferGeometry, strokes: Stroke[]): void {
  const [positions, colours] = ["position", "color"].map((name) =>
    attribute(geometry, name, countPoints(strokes)),
  );
  let at = 0;
  for (const { points, colour } of strokes) {
    for (const { x, y, z } of points) {
      positions?.setXYZ(at, x, y, z);
      colours?.setXYZ(at++, colour.r, colour.g, colour.b);
    }
  }
  geometry.setDrawRange(0, at);
}

/** A tube along each stroke. three.js has one too, but can only build it anew. */
export function writeTubes(geometry: BufferGeometry, strokes: Stroke[], radius: number): void {
  const vertices = TUBE_SIDES * countPoints(strokes);
  const [positions, normals, colours] = ["position", "normal", "color"].map((name) =>
    attribute(geometry, name, vertices),
  );
  if ((geometry.index?.count ?? -1) < 6 * vertices)
    geometry.setIndex(new BufferAttribute(new Uint32Array(6 * vertices), 1));
  const indices = geometry.index as BufferAttribute;
  const [along, across, normal] = [new Vector3(1, 0, 0), new Vector3(0.3, 0.5, 0.8), new Vector3()];
  let [vertex, index] = [0, 0];
  for (const { points, colour } of strokes) {
    for (const [at, point] of points.entries()) {
      // Where the trail stands still, the ring stays as it was.
      normal.subVectors(points[at + 1] ?? point, points[at - 1] ?? point);
      if (normal.lengthSq() > 0) along.copy(normal).normalize();
      // Carrying `across` from ring to ring keeps the tube from twisting.
      if (across.projectOnPlane(along).lengthSq() === 0)
        across.set(along.y, along.z, -along.x).projectOnPlane(along);
      normal.copy(across.normalize());
      for (let side = 0; side < TUBE_SIDES; side++, vertex++) {
        positions?.setXYZ(
          vertex,
          point.x + radius * normal.x,
          point.y + radius * normal.y,
          point.z + radius * normal.z,
        );
        normals?.setXYZ(vertex, normal.x, normal.y, normal.z);
        colours?.setXYZ(vertex, colour.r, colour.g, colour.b);
        normal.applyAxisAngle(along, (2 * Math.PI) / TUBE_SIDES);
        const next = vertex - side + ((side + 1) % TUBE_SIDES);
        const [before, nextBefore] = [vertex - TUBE_SIDES, next - TUBE_SIDES];
        if (at > 0)
          for (const corner of [before, nextBefore, next, before, next, vertex])
            indices.setX(index++, corner);
      }
    }
  }
  indices.needsUpdate = true;
  geometry.setDrawRange(0, index);
}
