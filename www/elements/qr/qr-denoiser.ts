// <qr-denoiser>
import { html, nothing } from "lit";
import type { Picture, Point } from "../../api/types.js";
import { reading } from "../../state/files.js";
import { shows, showsPanel } from "../../state/lab-settings.js";
import { rounding, toPicture, withGaps } from "../../state/qr/fields.js";
import { examinedAgain, openedPhoto, QR_RULES, type QrLab, WITHOUT_NOISE } from "../../state/qr/rules.js";
import { examine } from "../../state/qr/scene.js";
import { SCHEMA } from "../../state/qr/settings.js";
import type { State } from "../../state/types.js";
import { percent } from "../../state/words.js";
import { MARGIN } from "../../worker/shared.js";
import type { Hints } from "../../worker/types.js";
import { button, filePicker, folded, type Part, rerollButton, row } from "../controls/controls.js";
import { compiledModule } from "../lab/assets.js";
import { save } from "../lab/files.js";
import { LabElement } from "../lab/lab-element.js";
import type { Grouped, LabParts } from "../lab/layout.js";
import type { Context } from "../lab/settings-element.js";
import { labStyles } from "../lab/styles.js";
import { Camera } from "./camera.js";
import { codeList } from "./code-list.js";
import * as forms from "./forms.js";
import { copyOfImage, decodeImage, savePng } from "./image-files.js";
import { type Column, messageLine, PayloadTable, readAlike } from "./payloads.js";
import { finding } from "./photo.js";
import { Pictures } from "./pictures.js";
import { PRESET_CHOICES } from "./presets.js";
import styles from "./qr.css?inline";

/** In pixels. They are for a code that is saved without the photo that it came in. */
const [SAVED_SIDE, SVG_MODULE_SIZE] = [600, 10];
const NO_CODE = "No code was found, so the picture was only reduced to eight colours.";
const SCANNER_KNOWS_MORE =
  "The solver is not told that this is a code. Our scanner is, and can also read through the noise by averaging each module.";

export class QrDenoiser extends LabElement<QrLab> {
  protected static override settingKeys = Object.keys(SCHEMA);
  static override styles = labStyles(styles);

  readonly #payloads = new PayloadTable(() => this.requestUpdate(), this.context.attempt);
  readonly #pictures = new Pictures(
    () => this.requestUpdate(),
    (edit) => this.context.change({ scratches: edit(this.experiment.state.settings.scratches) }),
  );
  readonly #camera = new Camera(() => this.requestUpdate());

  constructor() {
    super({
      title: "QR code lab",
      feasibleSet: "corners",
      presets: PRESET_CHOICES,
      rules: QR_RULES,
      readerOf: (file) =>
        reading(file, async (work) =>
          openedPhoto(await examine(work, await decodeImage(file, work), file.name)),
        ),
      readerOfData(data) {
        const picture = copyOfImage(data);
        return async () => ({
          source: { kind: "picture", name: "the page's picture", picture },
          suggested: WITHOUT_NOISE,
        });
      },
      pasted: ({ files }) => [...files].find(({ type }) => type.startsWith("image/")),
      detail: ({ findings }) => ({ payloads: findings.restored?.payloads ?? [] }),
    });
  }

  override connectedCallback(): void {
    super.connectedCallback();
    // Downloads while the page is being laid out. A failure is reported when the lab wakes and tries again.
    compiledModule("solvers").catch(() => {});
  }

  protected override updated(): void {
    super.updated();
    // The scanner is needed once the run ends. Any sooner, it would have held up the first step.
    const { phase, last } = this.experiment.state;
    if (phase === "running" && last.run.scene.isCode && last.snapshot.figures.iterations > 0)
      compiledModule("scanner").catch(() => {});
  }

  protected renderParts(context: Context<QrLab>): LabParts {
    const { state, control } = context;
    const { settings, last, findings } = state;
    const scene = last?.run.scene;
    const isUnfolded = this.isOpen || this.namesPanels;
    const table = this.#renderPayloads(state);
    // The messages are what the user has brought a picture for.
    const isTableAnAnswer = state.source !== undefined;
    const hasLine = !isUnfolded && table !== nothing;
    return {
      stage: [
        this.#camera.render(context),
        photoPanel(context),
        this.#pictures.render(settings, last, isUnfolded),
      ],
      upload: filePicker("Your picture", "image/*", (file) => context.experiment.open(file)),
      noise: control("noise", (this.#isBlurFirst ? forms.blurSlider : forms.noiseSlider)(context)),
      headline: scene?.photo && !scene.photo.scan.symbol ? NO_CODE : undefined,
      remark: isUnfolded ? errorRemark(state) : readingRemark(state),
      focus: this.#pictures.focus(settings, last),
      results: isTableAnAnswer ? table : hasLine ? messageLine(state.current && findings.restored) : nothing,
      controls: this.#renderControls(context),
      panels: { Data: [isTableAnAnswer ? nothing : table] },
    };
  }

  /** Under a blur it is the slider that matters. It stays put until the preset changes, so that a drag is not cut off. */
  get #isBlurFirst(): boolean {
    return this.experiment.state.settings.preset === "blurred" || this.hasAttribute("blur-size");
  }

  #renderPayloads(state: State<QrLab>): Part {
    const { photo, isCode } = state.last?.run.scene ?? {};
    if (!showsPanel(state, "payloads") || isCode === false) return nothing;
    const { before, restored } = state.current ? state.findings : ({} as State<QrLab>["findings"]);
    const beforehand: Column = ["Before restoring", before];
    const afterwards: Column = ["After restoring", restored];
    if (!photo) {
      // Two equal columns alone would say that restoring is for nothing. The scanner has a knowledge that the solver lacks.
      const areAlike = before?.payloads.length && restored && readAlike(before, restored);
      return this.#payloads.render([beforehand, afterwards], areAlike ? SCANNER_KNOWS_MORE : "");
    }
    const { noise, saltAndPepper, scratches, blurSize } = state.settings;
    const isSpoilt = photo.subject.isBlurred || blurSize || noise || saltAndPepper || scratches;
    return this.#payloads.render([
      ["From the photo", photo.scan],
      ...(isSpoilt ? [beforehand] : []),
      afterwards,
    ]);
  }

  #renderControls(context: Context<QrLab>): Grouped {
    const { state, experiment, control, panel } = context;
    const blur = this.#isBlurFirst
      ? [forms.blurForm(context), forms.noiseSlider(context)]
      : control("source", folded("Blur", [forms.blurSlider(context), forms.blurForm(context)]));
    const noise = row(rerollButton(context), panel("noisy", forms.brushButton(this.#pictures)));
    return {
      Data: [
        state.source ? nothing : control("source", forms.messageForm(context)),
        control("noise", noise, forms.brushForm(context, this.#pictures)),
        control("upload", row(button("Use camera", () => experiment.take(this.#camera.intake())))),
        control("noise", control("source", forms.saltForm(context))),
        control("noise", blur),
      ],
      Model: [
        state.last?.run.scene.job.kind === "blur" ? nothing : control("model", forms.gridSwitch(context)),
      ],
      Views: [control("view", forms.viewForm(context))],
      Save: [control("save", this.saving.render(context, saveButtons(context)))],
    };
  }
}

function readingRemark({ current, findings: { restored } }: State<QrLab>): string {
  if (!current || !restored || !current.run.scene.isCode) return "";
  const { length } = restored.payloads;
  if (restored.failures.length > 0)
    return `${length > 0 ? `Only ${length} of its messages read` : "No message reads"}.`;
  return length === 3 ? "All three messages read." : "The message reads.";
}

function errorRemark({ current }: State<QrLab>): string {
  const { wrongShare, iterations } = current?.snapshot.figures ?? {};
  if (!current || typeof wrongShare !== "number" || !iterations) return "";
  const { photo, plainWrongShare } = current.run.scene;
  const beside = plainWrongShare ? `, against ${percent(plainWrongShare)} for a plain threshold` : "";
  const wrong = wrongShare === 0 ? "No pixel differs" : `${percent(wrongShare)} of the pixels differ`;
  return `${wrong} from ${photo ? "the code redrawn from its messages" : "the truth"}${beside}.`;
}

function photoPanel({ state, experiment }: Context<QrLab>): Part {
  const photo = state.source?.kind === "photo" ? state.source : state.last?.run.scene.photo;
  if (!photo || !showsPanel(state, "photo")) return nothing;
  const isOwn = photo === state.source;
  const examineAgain = (hints?: Hints): void =>
    experiment.take({ kind: "again", name: photo.name, read: examinedAgain(photo, hints) });
  return html`<div class="source">
    <denoiser-photo .photo=${photo} .onCorners=${isOwn ? (corners: Point[]) => examineAgain({ corners }) : undefined}></denoiser-photo>
    <div class="stack">
      <p role="status"><strong><bdi>${photo.name}</bdi>:</strong> ${finding(photo)}</p>
      ${codeList(photo, isOwn ? (pick) => examineAgain({ pick }) : undefined)}
      <div class="row">
        ${photo.corners ? button("Find the code again", () => examineAgain()) : nothing}
        ${isOwn && shows(state, "source") ? button("Back to the generator", () => experiment.close()) : nothing}
      </div>
    </div>
  </div>`;
}

function saveButtons({ state: { current, settings }, experiment, attempt }: Context<QrLab>): Part {
  const scene = current?.run.scene;
  const { clean, picture } = scene?.subject ?? {};
  const saver = (label: string, name: string, make: (() => Picture | Promise<Picture>) | undefined): Part =>
    button(label, () => attempt("save", async () => make && savePng(await make(), name)), !make);
  const work = experiment.work();
  const enlarged = (clean: Picture) => () =>
    work.solvers.render(clean, Math.max(4, Math.floor(SAVED_SIDE / clean.width)), MARGIN);
  const code = clean && scene?.photo ? enlarged(clean) : picture && (() => picture);
  const saveSvg = async (): Promise<unknown> =>
    clean && save(await work.scanner.toSvg(clean, SVG_MODULE_SIZE, MARGIN), "code.svg", "image/svg+xml");
  return html`${saver("Code as PNG", "code.png", code)}
    ${button("Code as SVG", () => attempt("save", saveSvg), !clean)}
    ${saver("Noisy as PNG", "noisy.png", scene && picture && (() => withGaps(toPicture(scene.noisy, picture), scene.weights)))}
    ${saver("Result as PNG", "restored.png", current && picture && (() => toPicture(rounding(current.snapshot.fields, settings.threshold), picture)))}`;
}
