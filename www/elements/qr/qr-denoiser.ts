// <qr-denoiser>
import { html, nothing, unsafeCSS } from "lit";
import type { Picture, Point, Scan } from "../../api/types.js";
import type { Job, PictureFields, Snapshot } from "../../worker/types.js";
import type { DoneDetail, QrSettings } from "../public.js";
import { button, filePicker, folded, type Part } from "../shared/controls.js";
import { type Adoption, LabElement, type LabTraits, type TuningScales } from "../shared/lab-element.js";
import { percent, rounded } from "../shared/words.js";
import { Camera } from "./camera.js";
import { Bench, type Experiment, examine, type Photo } from "./experiment.js";
import { brushButton, brushForm, messageForm, noiseSlider, saltForm, viewForm } from "./forms.js";
import { decodeImage, savePng, saveSvg } from "./image-files.js";
import { rounding, toPicture, withGaps } from "./paint.js";
import { PayloadTable } from "./payloads.js";
import { finding } from "./photo.js";
import { Pictures } from "./pictures.js";
import styles from "./qr.css?inline";
import { PAPER, PRESETS, qrSettings, SCHEMA } from "./settings.js";

/** What was worked out for one rounding of one iterate. */
interface Restored {
  snapshot: Snapshot<PictureFields>;
  threshold: number;
  scan?: Scan;
  objective?: number;
}

export class QrDenoiser extends LabElement<QrSettings, PictureFields> {
  protected static override settingKeys = Object.keys(SCHEMA);
  static override styles = [LabElement.styles, unsafeCSS(styles)];

  protected readonly traits: LabTraits<QrSettings> = {
    title: "QR code lab",
    node: "pixel",
    feasibleSet: "corners",
    presets: PRESETS,
    jobKeys: [
      "preset",
      "method",
      "red",
      "green",
      "blue",
      "message",
      "level",
      "moduleSize",
      "printed",
      "noise",
      "saltAndPepper",
      "scratches",
      "seed",
    ],
  };
  protected readonly scales: TuningScales = { lambda: [0.03, 5], paper: PAPER, algorithm: 1 };
  protected readonly usesRho = true;

  readonly #bench = new Bench(this.engine);
  readonly #payloads = new PayloadTable({ changed: () => this.requestUpdate(), attempt: this.attempt });
  readonly #pictures = new Pictures(
    () => this.requestUpdate(),
    (edit) => this.change({ scratches: edit(this.values.scratches) }),
  );
  readonly #camera = new Camera(this, {
    examine: (frame) => examine(this.engine, frame, "The camera's picture"),
    take: (photo) => this.attempt("file", () => this.adopt(this.#adoption(photo))),
  });
  #experiment: Experiment | undefined;
  #before: Scan | undefined;
  #restored: Restored | undefined;

  constructor() {
    super(qrSettings());
  }

  get hasOwnData(): boolean {
    return this.#bench.ownPhoto !== undefined;
  }

  protected override settingsChanged(hasChanged: (key: keyof QrSettings) => boolean): void {
    super.settingsChanged(hasChanged);
    if (hasChanged("threshold") || hasChanged("variable") || hasChanged("panels")) this.resume();
  }

  protected async prepare(): Promise<{ job: Job; commit(): void }> {
    const experiment = await this.#bench.build(this.values);
    const commit = (): void => {
      [this.#experiment, this.#before] = [experiment, undefined];
    };
    return { job: experiment.job, commit };
  }

  protected async open(file: File): Promise<Adoption> {
    return this.#adoption(await examine(this.engine, await decodeImage(file, this.engine), file.name));
  }

  protected dropOwnData(): void {
    this.#bench.ownPhoto = undefined;
  }

  protected pastedFile({ files }: DataTransfer): File | undefined {
    return [...files].find(({ type }) => type.startsWith("image/"));
  }

  protected async searchBlindly(): Promise<number> {
    const experiment = this.#experiment;
    if (!experiment) return this.values.lambda;
    const { picture, moduleSize } = experiment.subject;
    this.sweep.remark =
      "There is no truth to compare with, so λ is estimated from the noise and the module size.";
    return rounded(await this.engine.call("estimateLambda", experiment.noisy, picture.width, moduleSize));
  }

  protected async settle(): Promise<Partial<DoneDetail>> {
    const [experiment, snapshot, { threshold, variable }] = [this.#experiment, this.run.shown, this.values];
    if (!experiment || !snapshot?.figures.iterations) return {};
    const { picture, outline } = experiment.subject;
    const read = (picture: Picture): Promise<Scan> => this.engine.call("read", picture, outline);
    const [restored, corners] = [
      this.#current ?? { snapshot, threshold },
      rounding(snapshot.fields, threshold),
    ];
    this.#restored = restored;
    if (variable === "rounding" && snapshot.figures.lambda === this.run.history.latest?.figures.lambda) {
      restored.objective ??= await this.engine.call("objective", corners);
    }
    if (!experiment.isCode) return { payloads: [] };
    restored.scan ??= await read(toPicture(corners, picture));
    this.requestUpdate();
    if (experiment === this.#experiment && this.showsPanel("payloads")) {
      const before =
        this.#before ?? (await read(withGaps(toPicture(experiment.noisy, picture), experiment.weights)));
      if (experiment === this.#experiment) this.#before = before;
    }
    return { payloads: restored.scan.payloads };
  }

  protected renderPanels(): unknown {
    const view = this.shows("view") ? viewForm(this.values, this.#current?.objective, this.change) : nothing;
    return [
      this.#camera.render(),
      this.#renderPhoto(),
      this.#pictures.render(this.values, this.#experiment, this.run.shown),
      view,
    ];
  }

  protected renderRemark(): string {
    const { wrongShare, iterations } = this.run.shown?.figures ?? {};
    if (typeof wrongShare !== "number" || !iterations) return "";
    const truth = this.#experiment?.photo ? "the code redrawn from its messages" : "the truth";
    return wrongShare === 0
      ? `No pixel differs from ${truth}.`
      : `${percent(wrongShare)} of the pixels differ from ${truth}.`;
  }

  protected renderResults(): Part {
    if (!this.showsPanel("payloads") || this.#experiment?.isCode === false) return nothing;
    const photo = this.#experiment?.photo;
    const fromPhoto: [string, Scan][] = photo ? [["From the photo", photo.scan]] : [];
    const { noise, saltAndPepper, scratches } = this.values;
    const before: [string, Scan | undefined][] =
      photo && !noise && !saltAndPepper && !scratches ? [] : [["Before restoring", this.#before]];
    return this.#payloads.render([...fromPhoto, ...before, ["After restoring", this.#current?.scan]]);
  }

  protected renderControls(): unknown[] {
    const { values, change } = this;
    const pictures = this.#pictures;
    const noise = html`${noiseSlider(values, change)}
      <div class="row">${this.renderReroll()}${brushButton(pictures, change)}</div>
      ${pictures.isBrushing ? brushForm(values, pictures, change) : nothing}`;
    const upload = html`<div class="row">
      ${filePicker("Upload a picture", "image/*", this.upload)}${button("Use camera", () => this.attempt("camera", () => this.#camera.use()))}
    </div>`;
    return [
      this.shows("noise") ? noise : nothing,
      ...this.renderTuning(),
      this.shows("upload") ? upload : nothing,
      this.shows("source") && !this.hasOwnData ? messageForm(values, this.#experiment, change) : nothing,
      this.shows("noise") && this.shows("source") ? saltForm(values, change) : nothing,
      this.shows("save") ? this.#renderSaving() : nothing,
    ];
  }

  get #current(): Restored | undefined {
    const restored = this.#restored;
    return restored?.snapshot === this.run.shown && restored?.threshold === this.values.threshold
      ? restored
      : undefined;
  }

  /** A photo brings its own noise, and the λ of another picture could erase its modules. */
  async #adoption(photo: Photo): Promise<Adoption> {
    const { picture, moduleSize } = photo.subject;
    const field = await this.engine.call("noisyField", picture, PAPER.noise, 0, 0);
    const lambda = rounded(await this.engine.call("estimateLambda", field, picture.width, moduleSize));
    return ({ isSrc }) => {
      this.#bench.ownPhoto = photo;
      this.suggest({ noise: 0, saltAndPepper: 0, scratches: "", lambda }, isSrc);
    };
  }

  /** Without corners, the code is sought again. */
  #moveCorners(photo: Photo, corners?: Point[]): void {
    this.attempt("file", async () => {
      const moved = await examine(this.engine, photo.bitmap, photo.name, corners);
      if (this.#bench.ownPhoto?.bitmap !== photo.bitmap) return;
      this.#bench.ownPhoto = moved;
      this.reload("rushing");
    });
  }

  #renderPhoto(): Part {
    const photo = this.#experiment?.photo;
    if (!photo || !this.showsPanel("photo")) return nothing;
    const onCorners = this.hasOwnData ? (corners: Point[]) => this.#moveCorners(photo, corners) : undefined;
    return html`<div class="source">
      <denoiser-photo .photo=${photo} .onCorners=${onCorners}></denoiser-photo>
      <div class="stack">
        <p role="status"><strong><bdi>${photo.name}</bdi>:</strong> ${finding(photo)}</p>
        <div class="row">
          ${photo.corners ? button("Find the code again", () => this.#moveCorners(photo)) : nothing}
          ${this.hasOwnData && this.shows("source") ? button("Back to the generator", this.closeOwnData) : nothing}
        </div>
      </div>
    </div>`;
  }

  #renderSaving(): Part {
    const [experiment, snapshot] = [this.#experiment, this.run.shown];
    const { clean, picture } = experiment?.subject ?? {};
    const saver = (label: string, name: string, make: (() => Picture | Promise<Picture>) | undefined): Part =>
      button(label, () => this.attempt("save", async () => make && savePng(await make(), name)), !make);
    const code =
      clean && experiment?.photo ? () => this.engine.call("enlarge", clean) : picture && (() => picture);
    return folded(
      "Save",
      html`<div class="row">
        ${saver("Code as PNG", "code.png", code)}
        ${button("Code as SVG", () => clean && saveSvg(clean, "code.svg"), !clean)}
        ${saver("Noisy as PNG", "noisy.png", experiment && picture && (() => withGaps(toPicture(experiment.noisy, picture), experiment.weights)))}
        ${saver("Result as PNG", "restored.png", snapshot && picture && (() => toPicture(rounding(snapshot.fields, this.values.threshold), picture)))}
      </div>`,
    );
  }
}
