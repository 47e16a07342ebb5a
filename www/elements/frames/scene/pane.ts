// One pane's three.js scene. It is built once. A new drawing writes its trails again, and a new moment only moves its bodies.
import {
  AmbientLight,
  BufferGeometry,
  Color,
  DirectionalLight,
  Fog,
  Group,
  InstancedMesh,
  LineSegments,
  Matrix4,
  Mesh,
  Points,
  type Quaternion,
  Scene,
  Vector3,
} from "three";
import { isField, nodeCount, spread } from "../nodes.js";
import { bodyGeometry } from "./bodies.js";
import { type Stroke, writePoints, writeTubes } from "./buffers.js";
import { known, MOST_VECTORS, mostShrunken, pose, tip } from "./frames.js";
import { edgeEnds, type Field, fieldOf, MOST_BODIES_ON_A_SIDE } from "./graphs.js";
import { materials } from "./materials.js";
import type { Drawing, Layer, Palette, Pane } from "./types.js";

export const CAMERA_DISTANCE = 6;
/** More would be too dense to see, and would make turning slow without a graphics card. */
const MOST = { dots: 1200, tubeNodes: 500, marks: 60 };
/** A still picture shows how a body shakes by so many of its last poses. */
const GHOSTS = 7;
/** These are in the sphere's radius. */
const TUBE_RADIUS = 0.017;
const BODY_IN_THE_SPHERE = 0.5;
const BODY_ALONE = 1.12;
const HULL = 0xc4c7d4;

interface Shown {
  drawing: Drawing;
  pane: Pane;
  /** Of the vectors, and of the marks. */
  colours: Color[];
  ink: Color;
  field: Field | undefined;
}

export class PaneScene {
  readonly scene = new Scene();
  /** What turns with the sphere. Bodies are turned one by one, since those of a field keep their places. */
  readonly #trails = new Group();
  readonly #tubes = new Mesh(new BufferGeometry(), materials.tube);
  readonly #lines = new LineSegments(new BufferGeometry(), materials.line);
  readonly #dots = new Points(new BufferGeometry(), materials.dots);
  readonly #rays = new LineSegments(new BufferGeometry(), materials.line);
  readonly #tips = new Points(new BufferGeometry(), materials.tips);
  readonly #rings = new Points(new BufferGeometry(), materials.rings);
  readonly #bodies = new InstancedMesh(new BufferGeometry(), materials.body, MOST_BODIES_ON_A_SIDE ** 2);
  readonly #ghosts = new InstancedMesh(this.#bodies.geometry, materials.ghost, GHOSTS);
  readonly #fog = new Fog(0, CAMERA_DISTANCE - 0.3, CAMERA_DISTANCE + 1.5);
  #shown: Shown | undefined;
  /** What the body's geometry was made for. */
  #bodyKey = "";

  constructor() {
    const light = new DirectionalLight(0xffffff, 2.3);
    light.position.set(-0.45, 0.7, 0.6);
    this.#trails.add(this.#tubes, this.#lines, this.#dots, this.#rays, this.#tips);
    this.scene.add(
      new AmbientLight(0xffffff, 1),
      light,
      this.#trails,
      this.#bodies,
      this.#ghosts,
      this.#rings,
    );
    // Fading into the background is what tells the far side of the sphere from the near one.
    this.scene.fog = this.#fog;
    this.scene.traverse((object) => Object.assign(object, { frustumCulled: false }));
    for (const marks of [this.#tips, this.#rings]) marks.renderOrder = 1;
  }

  show(drawing: Drawing, pane: Pane, palette: Palette): void {
    const colours = palette.vectors.slice(0, Math.min(MOST_VECTORS, drawing.k)).map((css) => new Color(css));
    const ink = new Color(palette.text);
    this.#shown = {
      drawing,
      pane,
      colours,
      ink,
      field: pane.kind === "field" ? fieldOf(drawing) : undefined,
    };
    this.#fog.color.set(palette.ground);
    const bodyKey = JSON.stringify([drawing.k, palette]);
    if (bodyKey !== this.#bodyKey) {
      this.#bodies.geometry.dispose();
      this.#bodies.geometry = bodyGeometry(drawing.k, colours, new Color(HULL));
      [this.#ghosts.geometry, this.#bodyKey] = [this.#bodies.geometry, bodyKey];
    }
    this.#trails.visible = pane.kind === "sphere";
    if (pane.kind !== "sphere") return;
    const strokes = (style: Layer["style"], nodes: number[]): Stroke[] =>
      pane.layers
        .filter((layer) => layer.style === style)
        .flatMap((layer) =>
          colours.map((colour, column) => ({
            colour: style === "truth" ? ink : colour,
            points: known(layer, nodes).map((node) => tip(drawing, layer, node, column)),
          })),
        );
    const [count, edges] = [nodeCount(drawing.graph), edgeEnds(drawing)];
    const isPath =
      drawing.graph.kind === "path" || (drawing.graph.kind === "grid" && !isField(drawing.graph));
    writePoints(this.#dots.geometry, strokes("noisy", spread(count, MOST.dots)));
    writePoints(this.#lines.geometry, [
      ...strokes("truth", edges),
      ...(isPath ? [] : strokes("iterate", edges)),
    ]);
    writeTubes(
      this.#tubes.geometry,
      isPath ? strokes("iterate", spread(count, MOST.tubeNodes)) : [],
      TUBE_RADIUS,
    );
  }

  /** Turns the pane, and puts its body at a node. It gives the place of the most shrunken frame, if any is marked. */
  move(turn: Quaternion, node: number): Vector3 | undefined {
    const shown = this.#shown;
    const layer = shown?.pane.layers.at(-1);
    this.#trails.quaternion.copy(turn);
    for (const part of [this.#bodies, this.#ghosts, this.#rays, this.#tips, this.#rings])
      part.visible = layer !== undefined;
    if (!shown || !layer) return undefined;
    this.#moveBodies(shown, layer, turn, node);
    this.#moveRays(shown, layer, node);
    return this.#markLoose(shown, layer, turn);
  }

  #moveBodies({ drawing, pane, field }: Shown, layer: Layer, turn: Quaternion, node: number): void {
    const size = field?.size ?? (pane.kind === "sphere" ? BODY_IN_THE_SPHERE : BODY_ALONE);
    const seen = new Matrix4().compose(new Vector3(), turn, new Vector3().setScalar(size));
    const put = (mesh: InstancedMesh, nodes: number[]): void => {
      mesh.count = 0;
      for (const each of known(layer, nodes)) {
        const matrix = pose(drawing, layer, each).premultiply(seen);
        mesh.setMatrixAt(mesh.count++, field ? matrix.setPosition(field.place(each)) : matrix);
      }
      mesh.instanceMatrix.needsUpdate = true;
    };
    const length = pane.kind === "body" ? Math.min(GHOSTS, nodeCount(drawing.graph)) : 0;
    put(this.#bodies, field?.nodes ?? [node]);
    put(
      this.#ghosts,
      Array.from({ length }, (_, at) => Math.max(0, node - GHOSTS) + at),
    );
  }

  /** A ray joins the body to the place on each trail that it stands for. */
  #moveRays({ drawing, colours, ink }: Shown, layer: Layer, node: number): void {
    const rays = known(layer, [node]).flatMap(() =>
      colours.map((colour, column) => ({
        colour,
        points: [new Vector3(), tip(drawing, layer, node, column)],
      })),
    );
    writePoints(this.#rays.geometry, rays);
    writePoints(this.#tips.geometry, [
      { colour: ink, points: rays.flatMap(({ points }) => points.slice(1)) },
    ]);
  }

  #markLoose({ drawing, pane, field, ink }: Shown, layer: Layer, turn: Quaternion): Vector3 | undefined {
    const loose = (pane.kind !== "body" && layer.loose) || [];
    const marked = spread(loose.length, MOST.marks).map((at) => loose[at] ?? 0);
    const place = (node: number): Vector3 =>
      field?.place(node) ?? tip(drawing, layer, node, 0).applyQuaternion(turn);
    const worst = mostShrunken(drawing, layer, marked);
    // Rings at all the nodes of a field would hide its bodies.
    const ringed = field ? marked.filter((node) => node === worst) : marked;
    writePoints(this.#rings.geometry, [{ colour: ink, points: ringed.map(place) }]);
    return worst === undefined ? undefined : place(worst);
  }

  dispose(): void {
    this.scene.traverse((object) => (object as Partial<Mesh>).geometry?.dispose());
    for (const mesh of [this.#bodies, this.#ghosts]) mesh.dispose();
  }
}
