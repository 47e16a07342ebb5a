// The 3D view. This folder alone imports three.js, and is loaded only when frames are shown.
import { Euler, OrthographicCamera, Quaternion, Vector2, WebGLRenderer } from "three";
import { followSight, followSize } from "../../lab/lifetime.js";
import { pixelRatio, textScale } from "../../plots/screen.js";
import { followGestures } from "../gestures.js";
import { Flight } from "./flight.js";
import { flattering } from "./frames.js";
import { releaseMaterials } from "./materials.js";
import { CAMERA_DISTANCE, PaneScene } from "./pane.js";
import type { Drawing, Palette, Pane, ViewerListener } from "./types.js";

/** An arrow key turns the view by this many radians, and the key + enlarges it by this factor. */
const [KEY_TURN, KEY_ZOOM] = [0.15, 1.15];
const ZOOM = { least: 0.5, most: 4 };
/** More device pixels to one of the lab's would cost time and show nothing. */
const FINE_RATIO = 2;
/** A pane shows this many radii around its centre, below a title of so many pixels. */
const REACH = 1.07;
const TITLE_HEIGHT = 22;
/** The flight rests this many times as long as a frame took, which leaves the cores to the solver where there is no graphics card. */
const REST_PER_FRAME = 1;
const LEAST_REST_MS = 16;
/** The opacity of the sphere, from its centre to its rim. */
const GLASS = { 0: 0.085, 0.6: 0.035, 0.9: 0.07, 0.992: 0.17, 1: 0 };

/** Browsers allow few WebGL contexts, so all views draw with one and copy the result to their own canvas. */
let renderer: WebGLRenderer | undefined;
/** Views take turns with it, from rendering to copying. */
let turn: Promise<void> = Promise.resolve();
const viewers = new Set<CanvasViewer>();

function createRenderer(): WebGLRenderer {
  let created: WebGLRenderer;
  try {
    created = new WebGLRenderer({ preserveDrawingBuffer: true, antialias: true, alpha: true });
  } catch {
    throw new Error("It needs WebGL 2, which this browser lacks or has turned off");
  }
  const redraw = (): void => {
    for (const viewer of created === renderer ? viewers : []) viewer.requestDraw();
  };
  for (const type of ["webglcontextlost", "webglcontextrestored"])
    created.domElement.addEventListener(type, redraw);
  created.autoClear = false;
  // Asking whether a shader has compiled would hold up the page until it has.
  created.debug.checkShaderErrors = false;
  return created;
}

/** In pixels beside 14 px text. `radius` is that of the unit sphere. */
type Framing = Record<"x" | "y" | "width" | "height" | "radius", number>;

export class CanvasViewer {
  readonly #camera = new OrthographicCamera();
  readonly #scenes: PaneScene[] = [];
  #shown: { drawing: Drawing; palette: Palette; isFlying: boolean } | undefined;
  /** The drawing whose trails are in the scenes. */
  #written: object | undefined;
  /** How the user has turned the view, and the angle that suits the data. */
  readonly #orbit = new Quaternion();
  #upright = new Quaternion();
  #zoom = 1;
  #flight = new Flight();
  #isInSight = false;
  #isDrawWanted = false;
  #nextFrame: ReturnType<typeof setTimeout> | undefined;

  /** Throws if WebGL is not to be had. */
  constructor(
    readonly canvas: HTMLCanvasElement,
    private readonly listener: ViewerListener,
    signal: AbortSignal,
  ) {
    renderer ??= createRenderer();
    this.#camera.position.z = CAMERA_DISTANCE;
    // A drag over the view's height is half a turn, so that the near side of the sphere about follows the pointer.
    const turnOf = (pixels: number): number => (Math.PI * pixels) / canvas.clientHeight;
    const drag = (right: number, down: number): void => this.#turn(turnOf(right), turnOf(down), 1);
    const press = (right: number, down: number, zoom: number): void =>
      this.#turn(KEY_TURN * right, KEY_TURN * down, KEY_ZOOM ** zoom);
    followGestures(canvas, { drag, press, zoom: (factor) => this.#turn(0, 0, factor) }, signal);
    const sighted = (isInSight: boolean): void => {
      this.#isInSight = isInSight;
      this.requestDraw();
    };
    followSight(canvas, sighted, signal);
    followSize(canvas, () => this.requestDraw(), signal);
    document.addEventListener("visibilitychange", () => this.requestDraw(), { signal });
    signal.addEventListener("abort", () => this.#dispose());
    // An upward swipe still scrolls the page.
    canvas.style.touchAction = "pan-y";
    viewers.add(this);
  }

  show(drawing: Drawing, palette: Palette, isFlying: boolean): void {
    if (drawing.cursor !== this.#shown?.drawing.cursor) this.#flight = new Flight();
    // The truth stays when the noise changes, and the data stay during a run. A lone frame is seen from a fixed angle.
    const layers = drawing.panes.flatMap((pane) => pane.layers);
    const steady =
      layers.find(({ style }) => style === "truth") ?? layers.find(({ style }) => style === "noisy");
    if (steady) this.#upright = flattering(drawing, steady);
    this.#shown = { drawing, palette, isFlying };
    this.requestDraw();
  }

  /** It may overwrite a render that another view is waiting for, so all views draw again afterwards. */
  drawNow(): void {
    const source = this.#render();
    if (source) this.#copy(source);
    for (const viewer of viewers) viewer.requestDraw();
  }

  #turn(right: number, down: number, zoom: number): void {
    this.#orbit.premultiply(new Quaternion().setFromEuler(new Euler(down, right, 0)));
    this.#zoom = Math.min(ZOOM.most, Math.max(ZOOM.least, this.#zoom * zoom));
    this.requestDraw();
  }

  #dispose(): void {
    this.#shown = undefined;
    clearTimeout(this.#nextFrame);
    for (const scene of this.#scenes) scene.dispose();
    viewers.delete(this);
    if (viewers.size > 0) return;
    releaseMaterials();
    renderer?.dispose();
    renderer?.forceContextLoss();
    renderer = undefined;
  }

  requestDraw(): void {
    clearTimeout(this.#nextFrame);
    const isSeen = this.#isInSight && !document.hidden;
    this.canvas.ariaBusy = String(isSeen);
    if (this.#isDrawWanted || !isSeen) return;
    this.#isDrawWanted = true;
    takeTurn(async () => {
      this.#isDrawWanted = false;
      const begun = performance.now();
      if (this.#shown?.isFlying) this.#flight.advance(this.#shown.drawing, begun);
      const source = this.#render();
      if (!source) return;
      // Copying at once would block the page, and its plots, until the render is done.
      await finished(source.getContext() as WebGL2RenderingContext);
      this.#copy(source);
      if (this.#isDrawWanted) return;
      const rest = Math.max(LEAST_REST_MS, REST_PER_FRAME * (performance.now() - begun));
      if (this.#shown?.isFlying) this.#nextFrame = setTimeout(() => this.requestDraw(), rest);
      else this.canvas.ariaBusy = "false";
    });
  }

  /** Lines and dots are as many pixels wide as they would be beside 14 px text, and grow with it. */
  get #size(): Vector2 {
    return new Vector2(this.canvas.clientWidth, this.canvas.clientHeight)
      .divideScalar(textScale(this.canvas))
      .round();
  }

  #framing({ box: [left, top, across, down], title }: Pane, size: Vector2): Framing {
    const margin = title ? TITLE_HEIGHT : 0;
    const [width, height] = [across * size.x, Math.max(1, down * size.y - margin)];
    const radius = (this.#zoom * Math.min(width, height)) / (2 * REACH);
    return { x: left * size.x, y: top * size.y + margin, width, height, radius };
  }

  #render(): WebGLRenderer | undefined {
    const size = this.#size;
    if (!renderer || !this.#shown || size.x === 0 || size.y === 0) return undefined;
    const { drawing, palette } = this.#shown;
    const isLost = renderer.getContext().isContextLost();
    this.listener.lost(isLost);
    if (isLost) {
      this.canvas.getContext("2d")?.reset();
      return undefined;
    }
    const ratio = textScale(this.canvas) * Math.min(FINE_RATIO, pixelRatio(this.canvas));
    if (!renderer.getSize(new Vector2()).equals(size) || renderer.getPixelRatio() !== ratio)
      renderer.setDrawingBufferSize(size.x, size.y, ratio);
    renderer.setClearColor(0, 0);
    renderer.clear();
    let pointed: [number, number] | undefined;
    for (const [at, pane] of drawing.panes.entries()) {
      this.#scenes[at] ??= new PaneScene();
      const scene = this.#scenes[at];
      if (this.#written !== this.#shown) scene.show(drawing, pane, palette);
      const worst = scene.move(this.#orbit.clone().multiply(this.#upright), this.#flight.node(drawing));
      const { x, y, width, height, radius } = this.#framing(pane, size);
      const [across, down] = [x + width / 2, y + height / 2];
      if (worst) pointed ??= [(across + radius * worst.x) / size.x, (down - radius * worst.y) / size.y];
      const [right, top] = [width / radius / 2, height / radius / 2];
      Object.assign(this.#camera, { right, left: -right, top, bottom: -top }).updateProjectionMatrix();
      renderer.setViewport(x, size.y - y - height, width, height);
      renderer.render(scene.scene, this.#camera);
    }
    this.#written = this.#shown;
    this.listener.pointed(pointed);
    return renderer;
  }

  #copy({ domElement: source }: WebGLRenderer): void {
    const [canvas, size] = [this.canvas, this.#size];
    const { width, height } = source;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const context = canvas.getContext("2d");
    if (!context || !this.#shown) return;
    const { drawing, palette } = this.#shown;
    Object.assign(context, { fillStyle: palette.ground }).fillRect(0, 0, width, height);
    context.save();
    context.scale(width / size.x, height / size.y);
    for (const pane of drawing.panes)
      if (pane.kind === "sphere") paintGlass(context, this.#framing(pane, size), palette);
    context.restore();
    context.drawImage(source, 0, 0);
  }
}

/** The sphere is a disc that is shaded like glass. A real one would hide the trails within and behind it. */
function paintGlass(context: CanvasRenderingContext2D, framing: Framing, { text }: Palette): void {
  const { x, y, width, height, radius } = framing;
  const [across, down] = [x + width / 2, y + height / 2];
  const glass = context.createRadialGradient(across - radius / 5, down - radius / 4, 0, across, down, radius);
  for (const [share, opacity] of Object.entries(GLASS))
    glass.addColorStop(Number(share), text.replace(")", `,${opacity})`));
  Object.assign(context, { fillStyle: glass }).fillRect(x, y, width, height);
}

function takeTurn(draw: () => Promise<void> | void): void {
  turn = turn.then(draw).catch(reportError);
}

async function finished(gl: WebGL2RenderingContext): Promise<void> {
  const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
  gl.flush();
  do await new Promise((resolve) => setTimeout(resolve, 2));
  while (fence && gl.getSyncParameter(fence, gl.SYNC_STATUS) === gl.UNSIGNALED);
  gl.deleteSync(fence);
}
