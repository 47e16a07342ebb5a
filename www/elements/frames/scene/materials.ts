// The materials that all panes share, so that their shaders are compiled once.
import {
  CanvasTexture,
  DoubleSide,
  LineBasicMaterial,
  MeshBasicMaterial,
  MeshLambertMaterial,
  PointsMaterial,
} from "three";

const points = { vertexColors: true, sizeAttenuation: false, transparent: true, depthWrite: false };

export const materials = {
  tube: new MeshLambertMaterial({ vertexColors: true }),
  // A relaxed frame shears its body, so the normals must come from the facets as they are drawn.
  body: new MeshLambertMaterial({ vertexColors: true, side: DoubleSide, flatShading: true, fog: false }),
  /** Where the body has just been. */
  ghost: new MeshBasicMaterial({
    vertexColors: true,
    side: DoubleSide,
    transparent: true,
    opacity: 0.07,
    depthWrite: false,
    forceSinglePass: true,
    fog: false,
  }),
  line: new LineBasicMaterial({ vertexColors: true }),
  dots: new PointsMaterial({ ...points, size: 4.5, map: sprite(false), opacity: 0.7 }),
  tips: new PointsMaterial({ ...points, size: 11, map: sprite(false), depthTest: false }),
  rings: new PointsMaterial({ ...points, size: 20, map: sprite(true), depthTest: false, fog: false }),
};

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
    Object.assign(context, { fillStyle: "white", strokeStyle: "white", lineWidth: 3 });
    context.arc(16, 16, isRing ? 14 : 15, 0, 2 * Math.PI);
    if (isRing) context.stroke();
    else context.fill();
  }
  return new CanvasTexture(canvas);
}
