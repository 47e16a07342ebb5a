// The pens that all panes share, so that their shaders are compiled once.
import { CanvasTexture, DoubleSide, LineBasicMaterial, MeshBasicMaterial, PointsMaterial } from "three";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";

const points = { vertexColors: true, sizeAttenuation: false, alphaTest: 0.5 };

export const materials = {
  /** The sphere's shading, behind all else. */
  backdrop: new MeshBasicMaterial({ vertexColors: true, side: DoubleSide, depthWrite: false, fog: false }),
  faces: new MeshBasicMaterial({
    vertexColors: true,
    side: DoubleSide,
    polygonOffset: true,
    polygonOffsetFactor: 2,
    polygonOffsetUnits: 2,
  }),
  thin: new LineBasicMaterial({ vertexColors: true }),
  bold: Object.assign(new LineMaterial({ vertexColors: true, linewidth: 3 }), { fog: true }),
  dots: new PointsMaterial({ ...points, size: 4.5, map: sprite(false) }),
  tips: new PointsMaterial({ ...points, size: 8, map: sprite(false) }),
  rings: new PointsMaterial({ ...points, size: 12, map: sprite(true), depthTest: false, fog: false }),
};

export type Pen = keyof typeof materials;

/** Each material and texture holds on to every renderer that has drawn it. They can be used again afterwards. */
export function releaseMaterials(): void {
  for (const material of Object.values(materials)) {
    if (material instanceof PointsMaterial) material.map?.dispose();
    material.dispose();
  }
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
