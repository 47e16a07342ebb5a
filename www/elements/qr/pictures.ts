// The picture panels, with the pixel probe and the brush.
import { html, nothing, type TemplateResult } from "lit";
import type { Picture, Point } from "../../api/types.js";
import { difference, type Field, fittingGain, rounding, toPicture, withGaps } from "../../state/qr/fields.js";
import type { QrLab } from "../../state/qr/rules.js";
import type { Scene } from "../../state/qr/scene.js";
import { withPoint, withStroke } from "../../state/qr/scratches.js";
import { PICTURES } from "../../state/qr/settings.js";
import { lists } from "../../state/settings.js";
import type { Shown } from "../../state/types.js";
import { brief, percent, signed } from "../../state/words.js";
import type { PictureFields, Snapshot, Variable } from "../../worker/types.js";
import type { Focus } from "../controls/algorithm.js";
import { type Part, saveButton } from "../controls/controls.js";
import { ARROWS } from "../plots/screen.js";
import type { QrSettings } from "../public.js";
import { drawCube } from "./cube.js";
import { kernels } from "./kernels.js";
import { painted, putPicture } from "./paint.js";

type Panel = (typeof PICTURES)[number];

/** In shares of the picture's side. It is about the size of the pin under a finger. */
const PIN_RADIUS = 0.04;

interface Drawn {
  scene: Scene;
  snapshot: Snapshot<PictureFields>;
  /** The noise is the one that the pictures were made with. The rest only says how they are drawn. */
  settings: QrSettings;
}

function drawnOf(settings: QrSettings, { run, snapshot }: Shown<QrLab>): Drawn {
  return { scene: run.scene, snapshot, settings: { ...settings, noise: run.settings.noise } };
}

export class Pictures {
  /** Its radius is in thousandths of the picture's side. */
  brush = { isOn: false, radius: 15 };
  /** In shares of the picture's sides. */
  #probe: Point | undefined;
  /** A click or a tap holds the probe in its place, until the next one. */
  #isPinned = false;
  /** The algorithm's panel follows the last pixel that was pointed at. */
  #lastProbe: Point = [0.5, 0.5];

  constructor(
    private readonly changed: () => void,
    private readonly scratch: (edit: (scratches: string) => string) => void,
  ) {}

  setBrush(isOn: boolean, radius: number): void {
    this.brush = { isOn, radius };
    this.changed();
  }

  /** Unless it `showsAll`, the usual four pictures are cut down to before and after. */
  render(settings: QrSettings, last: Shown<QrLab> | undefined, showsAll: boolean): Part {
    const scene = last?.run.scene;
    const isBlur = scene?.job.kind === "blur";
    const listed = PICTURES.filter(
      (panel) => lists(settings.panels, panel) && (isBlur || panel !== "kernel"),
    );
    const isFeatured = showsAll && listed.join() === "original,noisy,iterate,error";
    // What the solver wins back shows best beside what no solver at all would give.
    const hasPlainRival = settings.moduleGrid || !(scene?.photo || scene?.isGiven || this.brush.isOn);
    let rivals: Panel[] = hasPlainRival ? ["noisy", "plain"] : ["original", "noisy"];
    if (isBlur) rivals = ["kernel", "noisy"];
    let panels: Panel[] = showsAll ? listed : ["noisy", "iterate"];
    if (isFeatured) panels = [...rivals, "iterate", "error"];
    if (panels.length === 0) return nothing;
    const shown = last && drawnOf(settings, last);
    const { width = 1, height = 1 } = scene?.subject.picture ?? {};
    return html`<div class="probe-anchor">
      <div class="pictures count-${panels.length} ${isFeatured ? "featured" : ""} ${this.brush.isOn ? "brushing" : ""}"
        .style=${`--shape: ${Math.min(4, Math.max(0.6, width / height))}; ${rowLengths(panels.length)}`}>
        ${panels.map((panel) => this.#renderPanel(panel, shown, showsAll))}
      </div>
      <p class="readout" aria-live="polite">${shown && this.#probe && !this.brush.isOn ? readout(shown, this.#probe) : nothing}</p>
    </div>`;
  }

  focus(settings: QrSettings, last: Shown<QrLab> | undefined): Focus | undefined {
    if (!last) return undefined;
    const { scene, snapshot } = drawnOf(settings, last);
    const [column, row, node] = pixelAt(scene, this.#lastProbe);
    const thumbnail = (name: Variable): TemplateResult =>
      html`<canvas ${painted([snapshot.fields[name], settings.channel], (canvas) => putPicture(canvas, picture(name, { scene, snapshot, settings })))}></canvas>`;
    return { node, name: `pixel ${column}, ${row}`, thumbnail };
  }

  #renderPanel(panel: Panel, shown: Drawn | undefined, showsAll: boolean): TemplateResult {
    const { scene, snapshot, settings } = shown ?? {};
    if (panel === "kernel")
      return kernels(snapshot?.fields.kernel, scene?.subject.isBlurred ? undefined : scene?.blur?.kernel);
    const [title, technical] = caption(panel, shown);
    const note = showsAll ? technical : wrongShare(panel, shown);
    const isOfTheData = panel === "original" || panel === "noisy" || panel === "plain";
    const follows = isOfTheData ? [] : [snapshot, settings?.variable, settings?.threshold];
    const base = panel === "original" ? scene?.original : scene;
    const paint = (canvas: HTMLCanvasElement): void => {
      if (!shown) return;
      if (panel !== "cube") putPicture(canvas, picture(panel, shown));
      else
        drawCube(canvas, variable(shown.settings.variable, shown), shown.scene.truth ?? shown.scene.original);
    };
    const probe = panel === "cube" ? undefined : this.#probe;
    return html`<figure class=${panel}>
      <figcaption>${title.length === 1 ? html`<var>${title}</var>` : title} <span>${note}</span></figcaption>${saveButton(title)}
      <div class="frame" role="img" aria-label="${title} ${note}" tabindex=${panel === "cube" ? nothing : 0}
        @pointerdown=${(event: PointerEvent) => this.#point(panel, event)} @pointermove=${(event: PointerEvent) => this.#point(panel, event)}
        @click=${(event: PointerEvent) => this.#pin(panel, event)} @pointerleave=${this.#leave} @blur=${this.#leave} @keydown=${(event: KeyboardEvent) => this.#press(event, shown)}>
        <canvas ${painted([panel, base, settings?.channel, ...follows], paint)}></canvas>
        ${probe ? html`<i class="pointer ${this.#isPinned ? "pinned" : ""}" .style=${`left: ${100 * probe[0]}%; top: ${100 * probe[1]}%`}></i>` : nothing}
      </div>
    </figure>`;
  }

  #point(panel: Panel, event: PointerEvent): void {
    if (panel === "cube") return;
    const frame = event.currentTarget as HTMLElement;
    const point = placeOf(event);
    if (this.brush.isOn && panel === "noisy" && event.type === "pointerdown") {
      frame.setPointerCapture(event.pointerId);
      this.scratch((scratches) => withStroke(scratches, this.brush.radius, point));
    } else if (frame.hasPointerCapture(event.pointerId) && this.brush.isOn && panel === "noisy") {
      this.scratch((scratches) => scratches && withPoint(scratches, point));
    }
    if (!this.#isPinned) this.#moveProbe(point);
  }

  /** A click on the pinned pixel lets go of it, and a click elsewhere moves the pin. */
  #pin(panel: Panel, event: PointerEvent): void {
    if (panel === "cube" || this.brush.isOn) return;
    const [point, [x, y]] = [placeOf(event), this.#lastProbe];
    this.#isPinned = !this.#isPinned || Math.hypot(point[0] - x, point[1] - y) > PIN_RADIUS;
    this.#moveProbe(this.#isPinned ? point : undefined);
  }

  readonly #leave = (): void => {
    if (!this.#isPinned) this.#moveProbe(undefined);
  };

  /** Arrow keys move the probe by a pixel, or with Shift by ten, and Enter pins it. With the brush on, Space scratches there. */
  #press(event: KeyboardEvent, shown: Drawn | undefined): void {
    const arrow = ARROWS[event.key];
    const [x, y] = this.#probe ?? [0.5, 0.5];
    const { width = 1, height = 1 } = shown?.scene.subject.picture ?? {};
    const pixels = event.shiftKey ? 10 : 1;
    const moved = (share: number, by: number, side: number): number =>
      (Math.floor(share * side) + pixels * by + 0.5) / side;
    if (arrow) this.#moveProbe([moved(x, arrow[0], width), moved(y, arrow[1], height)]);
    else if (event.key === " " && this.brush.isOn)
      this.scratch((scratches) => withStroke(scratches, this.brush.radius, [x, y]));
    else if (event.key === "Enter") {
      this.#isPinned = !this.#isPinned;
      this.#moveProbe([x, y]);
    } else return;
    event.preventDefault();
  }

  #moveProbe(point: Point | undefined): void {
    this.#probe = point?.map((share) => Math.min(0.9999, Math.max(0, share))) as Point | undefined;
    this.#lastProbe = this.#probe ?? this.#lastProbe;
    this.changed();
  }
}

/** In shares of the sides of the picture that the event is about. */
function placeOf({ currentTarget, clientX, clientY }: PointerEvent): Point {
  const { left, top, width, height } = (currentTarget as Element).getBoundingClientRect();
  return [(clientX - left) / width, (clientY - top) / height];
}

/** How many pictures a row has if there are one, two or three rows. CSS cannot yet round everywhere. */
function rowLengths(count: number): string {
  return `--count: ${count}; --half-count: ${Math.ceil(count / 2)}; --third-count: ${Math.ceil(count / 3)}`;
}

/** Ties leave pixels undecided in u, as under a scratch. So once the run has ended, the restored picture is its rounding. */
function restored({ settings, snapshot }: Drawn): QrSettings["variable"] {
  return settings.variable === "u" && snapshot.figures.done ? "rounding" : settings.variable;
}

function variable(name: QrSettings["variable"], { snapshot, settings }: Drawn): Field {
  return name === "rounding" ? rounding(snapshot.fields, settings.threshold) : snapshot.fields[name];
}

function picture(panel: Exclude<Panel, "cube" | "kernel">, shown: Drawn): Picture {
  const { scene, settings } = shown;
  const draw = (field: Field, gain?: number): Picture =>
    toPicture(field, scene.subject.picture, settings.channel, gain);
  if (panel === "original") return draw(scene.original);
  if (panel === "noisy") return withGaps(draw(scene.noisy), scene.weights);
  if (panel === "plain")
    return withGaps(draw(scene.noisy.map((value) => (value > 0 ? 1 : -1))), scene.weights);
  const compared = settings.variable === "z" ? "u" : restored(shown);
  if (panel === "error") return draw(difference(variable(compared, shown), scene.truth ?? scene.original));
  const name = panel === "iterate" ? restored(shown) : panel;
  const field = variable(name, shown);
  return draw(field, name === "z" ? fittingGain(field) : 1);
}

function caption(panel: Exclude<Panel, "kernel">, shown: Drawn | undefined): [title: string, note: string] {
  const step = `step ${shown?.snapshot.figures.iterations ?? 0}`;
  const { scene, settings: { noise = 0, threshold = 0 } = {} } = shown ?? {};
  const isFound = Boolean(scene?.photo?.scan.symbol);
  const captions: Record<typeof panel, [string, string]> = {
    original: [isFound ? "Straightened" : "Original", ""],
    noisy: [scene?.job.kind === "blur" ? "Blurred" : "Noisy", noise ? `σ = ${brief(noise)}` : ""],
    plain: ["Plain threshold", scene?.plainWrongShare ? `${percent(scene.plainWrongShare)} wrong` : ""],
    iterate: [
      scene?.photo && !isFound ? "Eight colours" : "Restored",
      `${shown ? restored(shown) : "u"}, ${step}`,
    ],
    error: [scene && !scene.truth ? "Change" : "Error", ""],
    cube: ["Pixels in the cube", step],
    rounding: ["Rounding", `η = ${brief(threshold)}`],
    x: ["x", step],
    u: ["u", step],
    z: ["z", "rescaled"],
  };
  return captions[panel];
}

/** How many of the pixels before or after restoring have a wrong colour, where that is known. */
function wrongShare(panel: Panel, shown: Drawn | undefined): string {
  const { wrongShare, iterations, done } = shown?.snapshot.figures ?? {};
  const share = panel === "noisy" ? shown?.scene.plainWrongShare : iterations ? wrongShare : undefined;
  // Until the run ends, the picture is the grey iterate, and the count is of its rounding.
  return typeof share === "number"
    ? `${percent(share)} wrong${panel === "noisy" || done ? "" : " if rounded"}`
    : "";
}

function pixelAt({ subject }: Scene, [across, down]: Point): [column: number, row: number, node: number] {
  const { width, height } = subject.picture;
  const [column, row] = [Math.floor(across * width), Math.floor(down * height)];
  return [column, row, row * width + column];
}

function readout({ scene, snapshot }: Drawn, probe: Point): TemplateResult {
  const [column, row, at] = pixelAt(scene, probe);
  const values = (field: Field): string => Array.from(field.subarray(3 * at, 3 * at + 3), signed).join(" ");
  const { x, u, z } = snapshot.fields;
  const noisy = scene.weights?.[at] === 0 ? "missing" : values(scene.noisy);
  const given = { pixel: `${column}, ${row}`, original: values(scene.original), noisy };
  const entries = { ...given, x: values(x), u: values(u), z: values(z) };
  return html`${Object.entries(entries).map(([name, text]) => html`<span><b>${name}</b> ${text}</span>`)}`;
}
