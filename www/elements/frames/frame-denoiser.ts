// <frame-denoiser>
import { html, nothing } from "lit";
import { FRAME_RULES, type FrameLab } from "../../state/frames/rules.js";
import { SCHEMA } from "../../state/frames/settings.js";
import { readerOfArrays } from "../../state/frames/sources.js";
import { shows, showsPanel } from "../../state/lab-settings.js";
import { brief, degrees } from "../../state/words.js";
import { button, checkbox, filePicker, type Part, rerollButton, slider } from "../controls/controls.js";
import { loadedParts, type Parts } from "../lab/assets.js";
import { LabElement } from "../lab/lab-element.js";
import type { Grouped, LabParts } from "../lab/layout.js";
import type { Context } from "../lab/settings-element.js";
import { addOwnStyles, labStyles } from "../lab/styles.js";
import { runPlot, spreadChart } from "../plots/convergence.js";
import { comparisonForm, comparisonTable, modelPicker } from "./comparison.js";
import { downloadButton } from "./download.js";
import styles from "./frames.css?inline";
import { pastedFile, pasteForm, readerOfAny } from "./opening.js";
import { PRESET_CHOICES } from "./presets.js";
import { componentsPanel, type Drawn, drawnOf, focusOf, matrixPanel, scenePanel, viewForm } from "./views.js";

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
    const drawn = drawnOf(context.state);
    const kind = context.state.last?.run.scene.job.kind;
    const views = loadedParts.map;
    if (views && this.shadowRoot) addOwnStyles(this.shadowRoot, views.styles);
    if (views && drawn && kind === "directions") return this.#pictureParts(context, drawn, views);
    return views && kind === "map"
      ? this.#mapParts(context, views)
      : this.#signalParts(context, drawn, views);
  }

  #signalParts(
    context: Context<FrameLab>,
    drawn: Drawn | undefined,
    views: Parts["map"] | undefined,
  ): LabParts {
    const { state, change } = context;
    const { settings, source } = state;
    const isPath = (drawn?.signal.graph.kind ?? "path") === "path";
    const review = showsPanel(state, "angles") ? drawn?.fields.review : undefined;
    const isLog = views && drawn && review?.after.length && isPath;
    const scene = showsPanel(state, "scene") ? scenePanel(drawn) : nothing;
    const charts = [
      spreadChart("Column norms, off 1", "norms"),
      ...(drawn?.signal.k === 1 ? [] : [spreadChart("Inner products, off 0", "products")]),
    ];
    const isOverruling = state.notes.overruled.length > 0 && !state.findings.overruled;
    return {
      stage: [
        views?.fileForms(context) ?? nothing,
        review ? summaryLine(context, isOverruling ? undefined : review.summary, !!source) : nothing,
        isLog ? views.logView(context, drawn, review) : scene,
      ],
      upload: uploadButton(context),
      noise: noiseSlider(context, [2, 2000]),
      remark: this.#errorRemark(drawn),
      focus: drawn && focusOf(drawn),
      results: [
        isLog ? views.changeList(context, drawn, review) : nothing,
        drawn && settings.compare ? comparisonTable(state, drawn) : nothing,
      ],
      panels: { Views: [isLog ? scene : nothing, this.#renderNumbers(context, drawn)] },
      diagnostics: showsPanel(state, "diagnostics")
        ? charts.map((chart) => runPlot(chart, state.last))
        : undefined,
      controls: {
        ...this.#renderControls(context, !!(review && source)),
        Model: shows(state, "model")
          ? [
              modelPicker(context, isPath),
              checkbox("Distrust outliers", settings.clean, (clean) => change({ clean })),
              comparisonForm(context, isPath),
            ]
          : [],
        Views: [shows(state, "view") ? viewForm(settings, !source, change) : nothing],
      },
    };
  }

  #pictureParts(context: Context<FrameLab>, drawn: Drawn, views: Parts["map"]): LabParts {
    const { state } = context;
    const { source } = state;
    const download = shows(state, "save") ? downloadButton(context) : nothing;
    return {
      stage: [
        views.fileForms(context),
        source?.kind === "photo" ? views.photoSummary(source, download) : nothing,
        showsPanel(state, "scene") ? views.directionsPanel(context, drawn) : nothing,
      ],
      noise: noiseSlider(context, [1, 1000]),
      upload: uploadButton(context),
      remark: this.#errorRemark(drawn),
      focus: focusOf({ ...drawn, settings: { ...drawn.settings, cursor: views.pointedPixel(state, drawn) } }),
      results: nothing,
      controls: {
        ...this.#renderControls(context, !!source),
        // A photograph's weights and its λ are made for isotropic TV.
        Model: shows(state, "model") && !source ? [modelPicker(context, false)] : [],
      },
      panels: {},
    };
  }

  #errorRemark(drawn: Drawn | undefined): string {
    const { error, degrees: angle, iterations } = drawn?.figures ?? {};
    if (typeof error !== "number" || !iterations) return "";
    return this.isOpen || this.namesPanels
      ? `Error against the truth: ${brief(angle ?? 0)}°, or ${brief(error)} in the mean square.`
      : `The error goes from ${degrees(drawn?.signal.noisyDegrees ?? 0)} to ${degrees(angle ?? 0)}.`;
  }

  #mapParts(context: Context<FrameLab>, views: Parts["map"]): LabParts {
    const { state } = context;
    const figures = state.current?.snapshot.figures;
    return {
      stage: [
        views.fileForms(context),
        showsPanel(state, "angles") ? summaryLine(context, figures?.summary, true) : nothing,
        showsPanel(state, "scene") ? views.mapPanel(context) : nothing,
      ],
      noise: noiseSlider(context, [5000, 1e6]),
      upload: uploadButton(context),
      remark: views.mapRemark(figures),
      results: nothing,
      controls: {
        ...this.#renderControls(context, showsPanel(state, "angles")),
        Model: shows(state, "model") ? views.grainForm(state.settings, context.change) : [],
      },
      panels: {},
    };
  }

  #renderNumbers({ state, change }: Context<FrameLab>, drawn: Drawn | undefined): Part {
    const plot = (vector: number): void => {
      this.#plottedVector = vector;
      this.requestUpdate();
    };
    if (!drawn || !(showsPanel(state, "components") || showsPanel(state, "matrix"))) return nothing;
    return html`<div class="beside">
      ${showsPanel(state, "components") ? componentsPanel(drawn, this.#plottedVector, plot) : nothing}
      ${showsPanel(state, "matrix") ? matrixPanel(drawn, change) : nothing}
    </div>`;
  }

  #renderControls(context: Context<FrameLab>, isDownloadOffered: boolean): Grouped {
    const { state, experiment } = context;
    const { source, notes } = state;
    const upload = html`<p class="hint">A log may hold quaternions, angles or poses, as CSV or text. Crystal maps come as .ctf or .ang. A photograph gets its colours denoised. You can also drop a file here.</p>
      ${source ? html`<div class="row">${button("Close the file", () => experiment.close())}</div>` : nothing}
      ${pasteForm((file) => experiment.open(file))}`;
    return {
      Data: [
        shows(state, "noise") && !source ? html`<div class="row">${rerollButton(context)}</div>` : nothing,
        shows(state, "upload") ? upload : nothing,
      ],
      Save: shows(state, "save")
        ? [
            source?.signal.copyColumns?.length
              ? checkbox("Rewrite the orientation's copies too", notes.rewritesCopies, (rewritesCopies) =>
                  experiment.note({ rewritesCopies }),
                )
              : nothing,
            isDownloadOffered ? nothing : html`<div class="row">${downloadButton(context)}</div>`,
            this.saving.render(context, nothing),
          ]
        : [],
    };
  }
}

function uploadButton({ experiment }: Context<FrameLab>): Part {
  return filePicker("Your file", "", (file) => experiment.open(file));
}

function noiseSlider({ state, change }: Context<FrameLab>, range: [number, number]): Part {
  if (!shows(state, "noise") || state.source) return nothing;
  return slider({
    label: "Noise κ",
    hint: "lower is noisier",
    isReversed: true,
    value: state.settings.noise,
    range,
    onInput: (noise) => change({ noise }),
  });
}

function summaryLine(context: Context<FrameLab>, summary: string | undefined, hasDownload: boolean): Part {
  const { state, experiment } = context;
  const isStopped = state.phase === "paused" || state.phase === "failed";
  const words = isStopped ? "Not cleaned yet." : (state.phase === "ended" && summary) || "Cleaning…";
  const start = shows(state, "playback") ? button("Clean it", () => experiment.play()) : nothing;
  const download = hasDownload && shows(state, "save") ? downloadButton(context) : nothing;
  return html`<div class="summary"><strong>${words}</strong>${isStopped ? start : nothing}${download}</div>`;
}
