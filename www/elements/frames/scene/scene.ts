// The 3D view. This folder alone imports three.js, and is loaded only when frames are shown.
import { PerspectiveCamera, Spherical, WebGLRenderer } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { Pane } from "./pane.js";
import { type Drawing, type Palette, paneColumns, type Viewer } from "./types.js";

const DISTANCE = 6;
/** Without a graphics card, smooth edges double the time of a frame. So they wait until the view is still. */
const SMOOTH_AFTER_MS = 250;

/** Browsers allow few WebGL contexts, so all views draw with one and copy the result to their own canvas. */
let renderer: WebGLRenderer | undefined;
/** Views take turns with it, from rendering to copying. */
let turn: Promise<void> = Promise.resolve();
const viewers = new Set<CanvasViewer>();

/** Throws if WebGL is not to be had. */
export function createViewer(canvas: HTMLCanvasElement): Viewer {
  if (!renderer) {
    renderer = new WebGLRenderer({ preserveDrawingBuffer: true });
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
  #isDrawWanted = false;
  #smoothTimer: ReturnType<typeof setTimeout> | undefined;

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
    this.#shown = undefined;
    clearTimeout(this.#smoothTimer);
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
    clearTimeout(this.#smoothTimer);
    if (this.#isDrawWanted) return;
    this.#isDrawWanted = true;
    requestAnimationFrame(() =>
      takeTurn(() => {
        this.#isDrawWanted = false;
        this.#copy(this.#render(Math.min(2, devicePixelRatio)));
        if (devicePixelRatio < 2 && this.#shown)
          this.#smoothTimer = setTimeout(() => takeTurn(() => this.#smooth()), SMOOTH_AFTER_MS);
      }),
    );
  }

  /** Renders at twice the size. Copying it, or rendering again, would block the page until that is done. */
  async #smooth(): Promise<void> {
    const source = this.#isDrawWanted ? undefined : this.#render(2 * devicePixelRatio);
    if (!source) return;
    await finished(source.getContext() as WebGL2RenderingContext);
    this.#copy(source);
  }

  #copy(source: WebGLRenderer | undefined): void {
    if (source)
      this.#canvas
        .getContext("2d")
        ?.drawImage(source.domElement, 0, 0, this.#canvas.width, this.#canvas.height);
  }

  #dropPanes(): void {
    for (const pane of this.#panes ?? []) pane.dispose();
    this.#panes = undefined;
  }

  #render(ratio: number): WebGLRenderer | undefined {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    if (!renderer || !this.#shown || width === 0 || height === 0) return undefined;
    const { drawing, palette } = this.#shown;
    this.#panes ??= drawing.panes.map(({ layers }) => new Pane(drawing, layers, palette));
    const sized = (ratio: number): { width: number; height: number } => ({
      width: Math.floor(width * ratio),
      height: Math.floor(height * ratio),
    });
    const fits = (canvas: HTMLCanvasElement, ratio: number): boolean =>
      canvas.width === sized(ratio).width && canvas.height === sized(ratio).height;
    const shownRatio = Math.min(2, devicePixelRatio);
    if (!fits(this.#canvas, shownRatio)) Object.assign(this.#canvas, sized(shownRatio));
    if (!fits(renderer.domElement, ratio) || renderer.getPixelRatio() !== ratio)
      renderer.setDrawingBufferSize(width, height, ratio);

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
    return renderer;
  }

  #fit({ view, graph }: Drawing, aspect: number): void {
    const isWide = view === "both" && graph.kind === "grid" && graph.height > 1;
    const [halfWidth, halfHeight] = view === "sphere" ? [1.15, 1.15] : [isWide ? 2.65 : 1.62, 1.42];
    const fov = (360 / Math.PI) * Math.atan(Math.max(halfHeight, halfWidth / aspect) / DISTANCE);
    Object.assign(this.#camera, { aspect, fov }).updateProjectionMatrix();
  }
}

function takeTurn(draw: () => Promise<void> | void): void {
  turn = turn.then(draw).catch(reportError);
}

async function finished(gl: WebGL2RenderingContext): Promise<void> {
  const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
  gl.flush();
  do await new Promise((resolve) => setTimeout(resolve, 4));
  while (fence && gl.getSyncParameter(fence, gl.SYNC_STATUS) === gl.UNSIGNALED);
  gl.deleteSync(fence);
}
