// The 3D view. This folder alone imports three.js, and is loaded only when frames are shown.
import { PerspectiveCamera, Spherical, WebGLRenderer } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { Pane } from "./pane.js";
import { type Drawing, type Palette, paneColumns, type Viewer } from "./types.js";

const DISTANCE = 6;

/** Browsers allow few WebGL contexts, so all views draw with one and copy the result to their own canvas. */
let renderer: WebGLRenderer | undefined;
const viewers = new Set<CanvasViewer>();

/** Throws if WebGL is not to be had. */
export function createViewer(canvas: HTMLCanvasElement): Viewer {
  if (!renderer) {
    renderer = new WebGLRenderer({ antialias: true });
    renderer.domElement.addEventListener("webglcontextrestored", () => {
      for (const viewer of viewers) viewer.requestDraw();
    });
  }
  return new CanvasViewer(canvas);
}

class CanvasViewer implements Viewer {
  readonly #canvas: HTMLCanvasElement;
  readonly #camera = new PerspectiveCamera();
  readonly #controls: OrbitControls;
  readonly #resizes = new ResizeObserver(() => this.requestDraw());
  #shown: { drawing: Drawing; palette: Palette } | undefined;
  #panes: Pane[] | undefined;
  #frame = 0;

  constructor(canvas: HTMLCanvasElement) {
    this.#canvas = canvas;
    this.#camera.position.setFromSphericalCoords(DISTANCE, 1.3, 0.12);
    this.#controls = Object.assign(new OrbitControls(this.#camera, canvas), {
      enablePan: false,
      minDistance: 2,
      maxDistance: 14,
    });
    this.#controls.addEventListener("change", () => this.requestDraw());
    // An upward swipe still scrolls the page.
    canvas.style.touchAction = "pan-y";
    this.#resizes.observe(canvas);
    viewers.add(this);
  }

  show(drawing: Drawing, palette: Palette): void {
    this.#shown = { drawing, palette };
    this.#dropPanes();
    this.requestDraw();
  }

  orbit(across: number, up: number, zoom: number): void {
    const { radius, phi, theta } = new Spherical().setFromVector3(this.#camera.position);
    this.#camera.position.setFromSpherical(new Spherical(radius * zoom, phi + up, theta + across).makeSafe());
    this.#controls.update();
  }

  dispose(): void {
    cancelAnimationFrame(this.#frame);
    this.#resizes.disconnect();
    this.#controls.dispose();
    this.#dropPanes();
    viewers.delete(this);
    if (viewers.size > 0) return;
    renderer?.dispose();
    renderer?.forceContextLoss();
    renderer = undefined;
  }

  requestDraw(): void {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      this.#draw();
    });
  }

  #dropPanes(): void {
    for (const pane of this.#panes ?? []) pane.dispose();
    this.#panes = undefined;
  }

  #draw(): void {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    if (!renderer || !this.#shown || width === 0 || height === 0) return;
    const { drawing, palette } = this.#shown;
    this.#panes ??= drawing.panes.map(({ layers }) => new Pane(drawing, layers, palette));
    const [ratio, source] = [Math.min(2, devicePixelRatio), renderer.domElement];
    const size = { width: Math.floor(width * ratio), height: Math.floor(height * ratio) };
    if (source.width !== size.width || source.height !== size.height)
      renderer.setDrawingBufferSize(width, height, ratio);
    if (this.#canvas.width !== size.width || this.#canvas.height !== size.height)
      Object.assign(this.#canvas, size);

    const columns = paneColumns(this.#panes.length, width);
    const [paneWidth, paneHeight] = [width / columns, height / Math.ceil(this.#panes.length / columns)];
    this.#fit(drawing, paneWidth / paneHeight);
    renderer.autoClear = false;
    renderer.setClearColor(palette.ground);
    renderer.clear();
    for (const [at, pane] of this.#panes.entries()) {
      pane.resize(paneWidth, paneHeight);
      Object.assign(pane.fog, {
        near: this.#camera.position.length() - 0.3,
        far: this.#camera.position.length() + 2,
      });
      renderer.setViewport(
        (at % columns) * paneWidth,
        height - (Math.floor(at / columns) + 1) * paneHeight,
        paneWidth,
        paneHeight,
      );
      renderer.render(pane.scene, this.#camera);
    }
    this.#canvas.getContext("2d")?.drawImage(source, 0, 0);
  }

  #fit({ view, graph }: Drawing, aspect: number): void {
    const isWide = view === "both" && graph.kind === "grid" && graph.height > 1;
    const [halfWidth, halfHeight] = view === "sphere" ? [1.15, 1.15] : [isWide ? 2.65 : 1.62, 1.42];
    const fov = (360 / Math.PI) * Math.atan(Math.max(halfHeight, halfWidth / aspect) / DISTANCE);
    Object.assign(this.#camera, { aspect, fov }).updateProjectionMatrix();
  }
}
