// The solid that stands for a frame: a dart whose nose is the first vector, whose fin is the second, and whose coloured wing
// is the third. A single direction has no fin, and is an arrow.
import { BufferGeometry, type Color, Float32BufferAttribute } from "three";

type Corner = [x: number, y: number, z: number];
type Facet = [colour: Color, ...corners: Corner[]];

export function bodyGeometry(k: number, [nose, fin, wing]: Color[], hull: Color): BufferGeometry {
  const facets =
    k === 1 ? arrow(nose ?? hull, hull) : dart(nose ?? hull, fin ?? hull, (k > 2 && wing) || hull, hull);
  const colours = facets.flatMap(([colour, ...corners]) => corners.flatMap(() => colour.toArray()));
  const geometry = new BufferGeometry()
    .setAttribute(
      "position",
      new Float32BufferAttribute(
        facets.flatMap(([, ...corners]) => corners.flat()),
        3,
      ),
    )
    .setAttribute("color", new Float32BufferAttribute(colours, 3));
  geometry.computeVertexNormals();
  return geometry;
}

function dart(nose: Color, fin: Color, wing: Color, hull: Color): Facet[] {
  return [
    ...turned(6, [
      [1, 0, nose],
      [0.52, 0.12, hull],
      [-0.05, 0.15, hull],
      [-0.62, 0.07, hull],
      [-0.62, 0, hull],
    ]),
    ...blade(fin, [0.3, 0.08, 0], [-0.22, 0.82, 0], [-0.5, 0.03, 0], [0, 0, 0.06]),
    ...blade(wing, [0.46, 0, 0.08], [-0.5, 0, 0.74], [-0.42, 0, 0.04], [0, 0.05, 0]),
    ...blade(hull, [0.46, 0, -0.08], [-0.5, 0, -0.74], [-0.42, 0, -0.04], [0, 0.05, 0]),
  ];
}

function arrow(head: Color, shaft: Color): Facet[] {
  return turned(10, [
    [1, 0, head],
    [0.4, 0.24, head],
    [0.4, 0.08, shaft],
    [-0.7, 0.08, shaft],
    [-0.7, 0, shaft],
  ]);
}

/** A solid of revolution about the nose. Each point of its profile gives the colour up to the next. */
function turned(sides: number, profile: [x: number, radius: number, colour: Color][]): Facet[] {
  const corner = (ring: number, side: number): Corner => {
    const [x = 0, radius = 0] = profile[ring] ?? [];
    const angle = (2 * Math.PI * side) / sides;
    return [x, radius * Math.cos(angle), radius * Math.sin(angle)];
  };
  return profile.slice(0, -1).flatMap(([, , colour], ring) =>
    Array.from({ length: sides }, (_, side): Facet => {
      const [a, b] = [corner(ring, side), corner(ring, side + 1)];
      const [c, d] = [corner(ring + 1, side), corner(ring + 1, side + 1)];
      return [colour, a, c, d, a, d, b];
    }),
  );
}

/** A triangle that is thick at its root, so that it still shows when it is seen edge on. */
function blade(colour: Color, front: Corner, end: Corner, back: Corner, thickness: Corner): Facet[] {
  return [1, -1].map((side) => {
    const ridge = back.map(
      (along, axis) => 0.7 * along + 0.3 * (front[axis] ?? 0) + side * (thickness[axis] ?? 0),
    ) as Corner;
    return [colour, front, end, ridge, end, back, ridge];
  });
}
