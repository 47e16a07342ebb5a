// The QR lab's own controls.
import { html, nothing, type TemplateResult } from "lit";
import type { Point } from "../../api/types.js";
import type { Scene } from "../../state/qr/scene.js";
import { withStroke } from "../../state/qr/scratches.js";
import { messagesOf, PAPER } from "../../state/qr/settings.js";
import type { Changes } from "../../state/settings.js";
import {
  button,
  checkbox,
  folded,
  type Part,
  segmented,
  select,
  slider,
  textField,
} from "../controls/controls.js";
import type { QrSettings } from "../public.js";
import type { Pictures } from "./pictures.js";

type Change = (changes: Changes<QrSettings>) => void;

export function messageForm(settings: QrSettings, scene: Scene | undefined, change: Change): TemplateResult {
  const { message, level, moduleSize, printed, preset } = settings;
  const [red, green, blue] = messagesOf(settings);
  const split = (isOne: boolean): void =>
    change(isOne ? { message: [red, green, blue].join("") } : { message: null, red, green, blue });
  const drawnSize = scene?.photo ? moduleSize : (scene?.subject.moduleSize ?? moduleSize);
  const size = slider({
    label: "Module size (px)",
    value: moduleSize,
    range: [2, 16],
    step: 1,
    onInput: (moduleSize) => change({ moduleSize }),
  });
  if (preset === "paper")
    return folded(
      "Modules",
      html`<p class="hint">20 × 20 random colours. They are no QR code, so there is nothing to read.</p>${size}`,
    );
  const fields =
    message === null
      ? (["Red", "Green", "Blue"] as const).map((label, layer) =>
          textField(label, [red, green, blue][layer] ?? "", (text) =>
            change({ [label.toLowerCase()]: text }),
          ),
        )
      : textField("Message", message, (message) => change({ message }));
  return html`${fields}
    ${folded(
      "Code options",
      html`${checkbox("One message, split in three", message !== null, split)}
      ${select(
        "Error correction",
        level,
        [
          ["L", "L, 7%"],
          ["M", "M, 15%"],
          ["Q", "Q, 25%"],
          ["H", "H, 30%"],
        ],
        (level) => change({ level }),
      )}
      ${size}
      ${drawnSize < moduleSize ? html`<p class="hint">This code is large, so it is drawn at ${drawnSize} pixels a module.</p>` : nothing}
      ${checkbox("Printed and photographed", printed, (printed) => change({ printed }))}`,
    )}`;
}

export function noiseSlider({ noise }: QrSettings, change: Change): TemplateResult {
  return slider({
    label: "Noise σ",
    value: noise,
    range: [0, 3],
    step: 0.01,
    marks: { paper: PAPER.noise },
    onInput: (noise) => change({ noise }),
  });
}

export function blurSlider({ blurSize }: QrSettings, change: Change): TemplateResult {
  return slider({
    label: "Blur (modules)",
    value: blurSize,
    range: [0, 5],
    step: 0.1,
    onInput: (blurSize) => change({ blurSize }),
  });
}

export function blurForm({ blurSize, blurKind, blurDirection }: QrSettings, change: Change): Part[] {
  const kinds: [typeof blurKind, string][] = [
    ["shake", "Shake"],
    ["defocus", "Defocus"],
    ["gaussian", "Gaussian"],
  ];
  return [
    blurSize ? segmented("Kind of blur", blurKind, kinds, (blurKind) => change({ blurKind })) : nothing,
    blurSize && blurKind === "shake"
      ? slider({
          label: "Direction (°)",
          value: blurDirection,
          range: [0, 180],
          step: 1,
          onInput: (blurDirection) => change({ blurDirection }),
        })
      : nothing,
  ];
}

export function gridSwitch(
  { moduleGrid }: QrSettings,
  scene: Scene | undefined,
  change: Change,
): TemplateResult {
  return html`${checkbox("Use the module grid", moduleGrid, (moduleGrid) => change({ moduleGrid }))}
    ${moduleGrid && scene?.hasGrid === false ? html`<p class="hint no-grid">The scanner has found no grid here, so all edges weigh the same.</p>` : nothing}`;
}

export function brushButton(pictures: Pictures, change: Change): TemplateResult {
  const toggle = (): void => {
    pictures.isBrushing = !pictures.isBrushing;
    change({});
  };
  return html`<button aria-pressed=${pictures.isBrushing} @click=${toggle}>Scratch brush</button>`;
}

export function brushForm({ scratches }: QrSettings, pictures: Pictures, change: Change): TemplateResult {
  const anywhere = (): Point => [Math.random(), Math.random()];
  const resize = (radius: string): void => {
    pictures.brushRadius = Number(radius);
    change({});
  };
  return html`<p class="hint">Drag over the noisy picture. Scratched pixels count as missing, and are filled in.</p>
    <div class="row">
      ${segmented(
        "Brush size",
        String(pictures.brushRadius),
        [
          ["7", "Fine"],
          ["15", "Medium"],
          ["35", "Broad"],
        ],
        resize,
      )}
      ${button("Scratch at random", () => change({ scratches: withStroke(scratches, pictures.brushRadius, anywhere(), anywhere()) }))}
      ${button("Clear", () => change({ scratches: "" }), !scratches)}
    </div>`;
}

export function saltForm({ saltAndPepper }: QrSettings, change: Change): TemplateResult {
  return folded(
    "Salt and pepper",
    slider({
      label: "Share of values",
      value: saltAndPepper,
      range: [0, 1],
      step: 0.01,
      onInput: (saltAndPepper) => change({ saltAndPepper }),
    }),
  );
}

/** `objective` is F at the rounding on show, once known. */
export function viewForm(
  { variable, channel, threshold }: QrSettings,
  objective: number | undefined,
  change: Change,
): TemplateResult {
  return html`<div class="row view-bar">
      ${segmented(
        "Variable",
        variable,
        [
          ["x", "x"],
          ["u", "u"],
          ["z", "z"],
          ["rounding", "Rounding"],
        ],
        (variable) => change({ variable }),
      )}
      ${segmented(
        "Channel",
        channel,
        [
          ["all", "All"],
          ["red", "Red"],
          ["green", "Green"],
          ["blue", "Blue"],
        ],
        (channel) => change({ channel }),
      )}
    </div>
    ${
      variable === "rounding"
        ? html`<div class="threshold">
        ${slider({ label: "Threshold η", value: threshold, range: [-0.99, 0.99], step: 0.01, onInput: (threshold) => change({ threshold }) })}
        <p class="hint">F at this rounding: ${objective?.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 }) ?? "…"}</p>
      </div>`
        : nothing
    }`;
}
