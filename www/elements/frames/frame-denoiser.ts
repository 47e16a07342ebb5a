// <frame-denoiser>
import { html, nothing } from "lit";
import { FRAME_RULES, type FrameLab } from "../../state/frames/rules.js";
import { SCHEMA } from "../../state/frames/settings.js";
import { readerOfArrays } from "../../state/frames/sources.js";
import { showsPanel } from "../../state/lab-settings.js";
import { brief, degrees } from "../../state/words.js";
import { button, checkbox, filePicker, type Part, rerollButton, row, slider } from "../controls/controls.js";
import { loadedParts, type Parts } from "../lab/assets.js";
import { LabElement } from "../lab/lab-element.js";
import { type Grouped, type LabParts, part } from "../lab/layout.js";
import type { Context } from "../lab/settings-element.js";
import { addOwnStyles, labStyles } from "../lab/styles.js";
import { runPlot, spreadLines } from "../plots/convergence.js";
import { comparisonForm, comparisonTable, modelPicker } from "./comparison.js";
import { downloadButton } from "./download.js";
import styles from "./frames.css?inline";
import { pastedFile, pasteForm, readerOfAny } from "./opening.js";
import { PRESET_CHOICES } from "./presets.js";
import { componentsPanel, type Drawn, drawnOf, focusOf, matrixPanel, scenePanel, viewForm } from "./views.js";

const OVERRULED = "The proof and the cost are those from before your own choices.";

/** The parts in which signals, pictures and maps differ. */
interface OwnParts extends Partial<LabParts> {
  noiseRange: [number, number];
  /** Whether the stage has the button for the download. */
  offersDownload: boolean;
}

export class FrameDenoiser extends LabElement<FrameLab> {
  protected static override settingKeys = Object.keys(SCHEMA);
  static override styles = labStyles(styles);

  #plottedVector = 0;

  constructor() {
    super({
      title: "Frame lab",
      feasibleSet: "manifold",
      presets: PRESET_CHOICES,
      rules: FRAME_RULES,
      readerOf: readerOfAny,
      readerOfData: readerOfArrays,
      pasted: pastedFile,
    });
  }

  protected renderParts(context: Context<FrameLab>): LabParts {
    const { state, experiment } = context;
    const drawn = drawnOf(state);
    const kind = state.last?.run.scene.job.kind;
    const views = loadedParts.map;
    if (views && this.shadowRoot) addOwnStyles(this.shadowRoot, views.styles);
    const isPicture = views && drawn && kind === "directions";
    const own = isPicture
      ? pictureParts(context, drawn, views)
      : views && kind === "map"
        ? mapParts(context, views)
        : this.#signalParts(context, drawn, views);
    const noise = { label: "Noise κ", hint: "lower is noisier", isReversed: true, range: own.noiseRange };
    return {
      remark: state.notes.overruled.length > 0 ? OVERRULED : this.#errorRemark(drawn),
      ...own,
      stage: [views?.fileForms(context) ?? nothing, own.stage],
      upload: filePicker("Your file", "", (file) => experiment.open(file)),
      noise: state.source ? nothing : context.control("noise", slider(noise, ...context.bound("noise"))),
      controls: { ...this.#renderControls(context, own.offersDownload), ...own.controls },
    };
  }

  #signalParts(
    context: Context<FrameLab>,
    drawn: Drawn | undefined,
    views: Parts["map"] | undefined,
  ): OwnParts {
    const { state, bound, control, panel } = context;
    const { settings, source } = state;
    const isPath = (drawn?.signal.graph.kind ?? "path") === "path";
    const review = showsPanel(state, "angles") ? drawn?.fields.review : undefined;
    const isLog = views && drawn && review?.after.length && isPath;
    const scene = panel("scene", scenePanel(drawn));
    const norms = runPlot("Column norms, off 1", spreadLines("norms"), state.last);
    const products = runPlot("Inner products, off 0", spreadLines("products"), state.last);
    const isOverruling = state.notes.overruled.length > 0 && !state.findings.overruled;
    const screening = checkbox("Distrust outliers", ...bound("clean"));
    const model = [modelPicker(context, isPath), screening, comparisonForm(context, isPath)];
    return {
      stage: [
        review ? summaryLine(context, isOverruling ? undefined : review.summary, !!source) : nothing,
        isLog ? views.logView(context, drawn, review) : scene,
      ],
      noiseRange: [2, 2000],
      offersDownload: !!(review && source),
      focus: drawn && focusOf(drawn),
      results: [
        isLog ? views.changeList(context, drawn, review) : nothing,
        drawn && settings.compare ? comparisonTable(state, drawn) : nothing,
      ],
      panels: { Views: [isLog ? scene : nothing, this.#renderNumbers(context, drawn)] },
      diagnostics: panel("diagnostics", norms, drawn?.signal.k === 1 ? nothing : products),
      controls: {
        Model: model.map((part) => control("model", part)),
        Views: [control("view", viewForm(context))],
      },
    };
  }

  #errorRemark(drawn: Drawn | undefined): string {
    const { error, degrees: angle, iterations } = drawn?.figures ?? {};
    if (typeof error !== "number" || !iterations) return "";
    return this.isOpen || this.namesPanels
      ? `Error against the truth: ${brief(angle ?? 0)}°, or ${brief(error)} in the mean square.`
      : `The error goes from ${degrees(drawn?.signal.noisyDegrees ?? 0)} to ${degrees(angle ?? 0)}.`;
  }

  #renderNumbers({ change, panel }: Context<FrameLab>, drawn: Drawn | undefined): unknown {
    const plot = (vector: number): void => {
      this.#plottedVector = vector;
      this.requestUpdate();
    };
    if (!drawn) return nothing;
    const components = panel("components", componentsPanel(drawn, this.#plottedVector, plot));
    return part("beside", [
      components,
      panel(
        "matrix",
        matrixPanel(drawn, (cursor) => change({ cursor })),
      ),
    ]);
  }

  #renderControls(context: Context<FrameLab>, isDownloadOffered: boolean): Grouped {
    const { state, experiment, control } = context;
    const { source, notes } = state;
    const upload = html`<p class="hint">A log may hold quaternions, angles or poses, as CSV or text. Crystal maps come as .ctf or .ang. A photograph gets its colours denoised. You can also drop a file here.</p>
      ${source ? row(button("Close the file", () => experiment.close())) : nothing}
      ${pasteForm((file) => experiment.open(file))}`;
    const rewrite = (rewritesCopies: boolean): void => experiment.note({ rewritesCopies });
    const copies = checkbox("Rewrite the orientation's copies too", notes.rewritesCopies, rewrite);
    const saving = [
      source?.signal.copyColumns?.length ? copies : nothing,
      isDownloadOffered ? nothing : row(downloadButton(context)),
      this.saving.render(context, nothing),
    ];
    return {
      Data: [source ? nothing : control("noise", row(rerollButton(context))), control("upload", upload)],
      Save: saving.map((part) => control("save", part)),
    };
  }
}

function pictureParts(context: Context<FrameLab>, drawn: Drawn, views: Parts["map"]): OwnParts {
  const { state, control, panel } = context;
  const { source } = state;
  return {
    stage: [
      source?.kind === "photo"
        ? views.photoSummary(source, control("save", downloadButton(context)))
        : nothing,
      panel("scene", views.directionsPanel(context, drawn)),
    ],
    noiseRange: [1, 1000],
    offersDownload: !!source,
    focus: focusOf({ ...drawn, settings: { ...drawn.settings, cursor: views.pointedPixel(state, drawn) } }),
    // A photograph's weights and its λ are made for isotropic TV.
    controls: { Model: source ? [] : [control("model", modelPicker(context, false))] },
  };
}

function mapParts(context: Context<FrameLab>, views: Parts["map"]): OwnParts {
  const { state, control, panel } = context;
  const figures = state.current?.snapshot.figures;
  return {
    stage: [
      panel("angles", summaryLine(context, figures?.summary, true)),
      panel("scene", views.mapPanel(context)),
    ],
    noiseRange: [5000, 1e6],
    offersDownload: showsPanel(state, "angles"),
    remark: views.mapRemark(figures),
    controls: { Model: views.grainForm(context).map((part) => control("model", part)) },
  };
}

function summaryLine(
  context: Context<FrameLab>,
  summary: string | null | undefined,
  hasDownload: boolean,
): Part {
  const { state, experiment, control } = context;
  const isStopped = state.phase === "paused" || state.phase === "failed";
  const words = isStopped ? "Not cleaned yet." : (state.phase === "ended" && summary) || "Cleaning…";
  const start = isStopped
    ? control(
        "playback",
        button("Clean it", () => experiment.play()),
      )
    : nothing;
  return html`<div class="summary"><strong>${words}</strong>${start}${hasDownload ? control("save", downloadButton(context)) : nothing}</div>`;
}
