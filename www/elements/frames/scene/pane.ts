// One pane's three.js objects.
import {
  BufferGeometry,
  CanvasTexture,
  Color,
  Float32BufferAttribute,
  Fog,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  type Object3D,
  Points,
  PointsMaterial,
  Scene,
} from "three";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { ribbons } from "./ribbons.js";
import { globe, glyphLayout, nodeCount, spread, tip, trailEdges, trailNodes, type Vector } from "./shapes.js";
import type { Drawing, Layer, Palette } from "./types.js";

const MOST_VECTORS = 3;
const MOST_MARKS = 120;

/** Shared by all panes, so that their shaders are compiled once. */
const materials = {
  thin: new LineBasicMaterial({ vertexColors: true }),
  bold: new LineMaterial({ vertexColors: true, linewidth: 2.6 }),
  dots: new PointsMaterial({
    vertexColors: true,
    size: 4.5,
    sizeAttenuation: false,
    map: sprite(false),
    alphaTest: 0.5,
  }),
  rings: new PointsMaterial({
    vertexColors: true,
    size: 12,
    sizeAttenuation: false,
    map: sprite(true),
    alphaTest: 0.5,
    depthTest: false,
    fog: false,
  }),
};
materials.bold.fog = true;

type Pen = keyof typeof materials;

export class Pane {
  readonly scene = new Scene();
  readonly fog: Fog;
  readonly #strokes = new Map<Pen, { positions: number[]; colours: number[] }>();
  readonly #geometries: BufferGeometry[] = [];
  readonly #drawing: Drawing;
  readonly #palette: Palette;

  constructor(drawing: Drawing, layers: Layer[], palette: Palette) {
    [this.#drawing, this.#palette] = [drawing, palette];
    // Fading into the background is what tells the far side of the sphere from the near one.
    this.fog = new Fog(palette.ground);
    this.scene.fog = this.fog;
    const { view, graph } = drawing;
    const isField = graph.kind === "grid" && graph.height > 1;
    if (view !== "glyphs")
      this.#addSphere(layers, view !== "both" ? [0, 0, 0] : isField ? [-1.2, 0, 0] : [0, 0.24, 0]);
    if (view !== "sphere")
      this.#addGlyphs(layers, view !== "both" ? [0, 0, 0] : isField ? [1.2, 0, 0] : [0, -1.08, 0]);
    for (const [pen, { positions, colours }] of this.#strokes)
      this.scene.add(this.#object(pen, positions, colours));
    this.#strokes.clear();
  }

  /** Wide lines are measured in CSS pixels of the pane. */
  resize(width: number, height: number): void {
    materials.bold.resolution.set(width, height);
  }

  dispose(): void {
    for (const geometry of this.#geometries) geometry.dispose();
  }

  #addSphere(layers: Layer[], centre: Vector): void {
    const { graph, view } = this.#drawing;
    this.#draw(
      "thin",
      this.#faded(this.#palette.text, 0.26),
      globe().map((point) => moved(centre, point)),
    );
    for (const layer of layers) {
      const tips = (nodes: number[], column: number): Vector[] =>
        nodes.map((node) => moved(centre, tip(this.#drawing, layer, node, column)));
      this.#forEachVector(layer, layers, (column, colour) => {
        if (layer.style === "noisy" || nodeCount(graph) === 1)
          this.#draw("dots", colour, tips(known(layer, trailNodes(graph)), column));
        else
          this.#draw(
            layer.style === "iterate" && graph.kind === "path" ? "bold" : "thin",
            colour,
            tips(trailEdges(graph).flat(), column),
          );
        // A field has too many tips for rings, and is better marked on its glyphs.
        if (graph.kind !== "grid" || view === "sphere")
          this.#draw("rings", new Color(this.#palette.text), tips(marked(layer), column));
        if (layer === layers.at(-1)) {
          for (const end of tips(known(layer, [this.#drawing.cursor]), column))
            this.#draw("bold", colour, [centre, end]);
        }
      });
    }
  }

  #addGlyphs(layers: Layer[], centre: Vector): void {
    const { nodes, size, place } = glyphLayout(this.#drawing);
    const foot = (node: number): Vector => moved(centre, place(node));
    if (this.#drawing.graph.kind !== "grid")
      this.#draw("thin", this.#faded(this.#palette.text, 0.3), [foot(0), foot(nodes.at(-1) ?? 0)]);
    for (const layer of layers) {
      const isTop = layer === layers.at(-1);
      const glyphs = (nodes: number[], column: number, length: number): Vector[] =>
        known(layer, nodes).flatMap((node) => [
          foot(node),
          moved(foot(node), tip(this.#drawing, layer, node, column), length),
        ]);
      this.#forEachVector(layer, layers, (column, colour) => {
        this.#draw(isTop ? "bold" : "thin", colour, glyphs(nodes, column, size));
        if (isTop) this.#draw("bold", colour, glyphs([this.#drawing.cursor], column, 1.7 * size));
      });
      this.#draw("rings", new Color(this.#palette.text), marked(layer).map(foot));
    }
    this.#draw("dots", new Color(this.#palette.text), [foot(this.#drawing.cursor)]);
  }

  /** Beside the iterate, the truth turns grey and the data fade. */
  #forEachVector(layer: Layer, layers: Layer[], visit: (column: number, colour: Color) => void): void {
    this.#palette.vectors.slice(0, Math.min(MOST_VECTORS, this.#drawing.k)).forEach((colour, column) => {
      const isBackdrop = layers.length > 1 && layer.style !== "iterate";
      visit(
        column,
        !isBackdrop
          ? new Color(colour)
          : layer.style === "truth"
            ? this.#faded(this.#palette.text, 0.85)
            : this.#faded(colour, 0.6),
      );
    });
  }

  #faded(colour: string, strength: number): Color {
    const [ground, ink] = [this.#palette.ground, colour].map((css) =>
      new Color(css).convertLinearToSRGB(),
    ) as [Color, Color];
    return ground.lerp(ink, strength).convertSRGBToLinear();
  }

  #draw(pen: Pen, { r, g, b }: Color, points: Vector[]): void {
    if (points.length === 0) return;
    const stroke = this.#strokes.get(pen) ?? { positions: [], colours: [] };
    this.#strokes.set(pen, stroke);
    for (const point of points) {
      stroke.positions.push(...point);
      stroke.colours.push(r, g, b);
    }
  }

  #object(pen: Pen, positions: number[], colours: number[]): Object3D {
    if (pen === "bold") {
      const geometry = ribbons(positions, colours);
      this.#geometries.push(geometry);
      return Object.assign(new Mesh(geometry, materials.bold), { frustumCulled: false });
    }
    const geometry = new BufferGeometry()
      .setAttribute("position", new Float32BufferAttribute(positions, 3))
      .setAttribute("color", new Float32BufferAttribute(colours, 3));
    this.#geometries.push(geometry);
    return pen === "thin"
      ? new LineSegments(geometry, materials.thin)
      : Object.assign(new Points(geometry, materials[pen]), { renderOrder: 1 });
  }
}

function moved([x, y, z]: Vector, [dx, dy, dz]: Vector, scale = 1): Vector {
  return [x + scale * dx, y + scale * dy, z + scale * dz];
}

function known({ weights }: Layer, nodes: number[]): number[] {
  return nodes.filter((node) => weights?.[node] !== 0);
}

function marked({ loose = new Uint32Array() }: Layer): number[] {
  return spread(loose.length, MOST_MARKS).map((at) => loose[at] ?? 0);
}

function sprite(isRing: boolean): CanvasTexture {
  const canvas = Object.assign(document.createElement("canvas"), { width: 32, height: 32 });
  const context = canvas.getContext("2d");
  if (context) {
    Object.assign(context, { fillStyle: "white", strokeStyle: "white", lineWidth: 4 });
    context.arc(16, 16, isRing ? 13 : 15, 0, 2 * Math.PI);
    if (isRing) context.stroke();
    else context.fill();
  }
  return new CanvasTexture(canvas);
}
