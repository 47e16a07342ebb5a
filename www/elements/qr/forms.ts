// The QR lab's own controls.
import { html, nothing } from "lit";
import type { Point } from "../../api/types.js";
import type { QrLab } from "../../state/qr/rules.js";
import { withStroke } from "../../state/qr/scratches.js";
import { messagesOf, PAPER } from "../../state/qr/settings.js";
import {
  button,
  checkbox,
  folded,
  type Part,
  row,
  segmented,
  select,
  slider,
  textField,
} from "../controls/controls.js";
import type { Context } from "../lab/settings-element.js";
import type { Pictures } from "./pictures.js";

const LEVELS = { L: "L, 7%", M: "M, 15%", Q: "Q, 25%", H: "H, 30%" };
const BLURS = { shake: "Shake", defocus: "Defocus", gaussian: "Gaussian" };
const BRUSHES = { 7: "Fine", 15: "Medium", 35: "Broad" };
const VARIABLES = { x: "x", u: "u", z: "z", rounding: "Rounding" };
const CHANNELS = { all: "All", red: "Red", green: "Green", blue: "Blue" };

export function messageForm({ state, bound, change }: Context<QrLab>): Part {
  const { message, moduleSize, preset } = state.settings;
  const scene = state.current?.run.scene;
  const [red, green, blue] = messagesOf(state.settings);
  const split = (isOne: boolean): void =>
    change(isOne ? { message: [red, green, blue].join("") } : { message: null, red, green, blue });
  const drawnSize = scene?.photo ? moduleSize : (scene?.subject.moduleSize ?? moduleSize);
  const size = slider({ label: "Module size (px)", range: [2, 16], step: 1 }, ...bound("moduleSize"));
  const noCode = html`<p class="hint">20 × 20 random colours. They are no QR code, so there is nothing to read.</p>`;
  if (preset === "paper") return folded("Modules", [noCode, size]);
  const fields =
    message === null
      ? (["red", "green", "blue"] as const).map((layer) => textField(CHANNELS[layer], ...bound(layer)))
      : textField("Message", message, (message) => change({ message }));
  const options = html`${checkbox("One message, split in three", message !== null, split)}
    ${select("Error correction", LEVELS, ...bound("level"))}
    ${size}
    ${drawnSize < moduleSize ? html`<p class="hint">This code is large, so it is drawn at ${drawnSize} pixels a module.</p>` : nothing}
    ${checkbox("Printed and photographed", ...bound("printed"))}`;
  return html`${fields}${folded("Code options", options)}`;
}

export function noiseSlider({ bound }: Context<QrLab>): Part {
  const marks = { paper: PAPER.noise };
  return slider({ label: "Noise σ", range: [0, 3], step: 0.01, marks }, ...bound("noise"));
}

export function blurSlider({ bound }: Context<QrLab>): Part {
  return slider({ label: "Blur (modules)", range: [0, 5], step: 0.1 }, ...bound("blurSize"));
}

export function blurForm({ state: { settings }, bound }: Context<QrLab>): Part[] {
  const kind = segmented("Kind of blur", BLURS, ...bound("blurKind"));
  const direction = slider({ label: "Direction (°)", range: [0, 180], step: 1 }, ...bound("blurDirection"));
  return settings.blurSize ? [kind, settings.blurKind === "shake" ? direction : nothing] : [];
}

export function gridSwitch({ state: { settings, current }, bound }: Context<QrLab>): Part {
  return html`${checkbox("Use the module grid", ...bound("moduleGrid"))}
    ${settings.moduleGrid && current?.run.scene.hasGrid === false ? html`<p class="hint no-grid">The scanner has found no grid here, so all edges weigh the same.</p>` : nothing}`;
}

export function brushButton(pictures: Pictures): Part {
  const { isOn, radius } = pictures.brush;
  return html`<button aria-pressed=${isOn} @click=${() => pictures.setBrush(!isOn, radius)}>Scratch brush</button>`;
}

export function brushForm({ bound }: Context<QrLab>, pictures: Pictures): Part {
  const [scratches, scratch] = bound("scratches");
  const { isOn, radius } = pictures.brush;
  const anywhere = (): Point => [Math.random(), Math.random()];
  if (!isOn) return nothing;
  return html`<p class="hint">Drag over the noisy picture. Scratched pixels count as missing, and are filled in.</p>
    ${row(
      segmented<string>("Brush size", BRUSHES, String(radius), (size) =>
        pictures.setBrush(true, Number(size)),
      ),
      button("Scratch at random", () => scratch(withStroke(scratches, radius, anywhere(), anywhere()))),
      button("Clear", () => scratch(""), !scratches),
    )}`;
}

export function saltForm({ bound }: Context<QrLab>): Part {
  const share = slider({ label: "Share of values", range: [0, 1], step: 0.01 }, ...bound("saltAndPepper"));
  return folded("Salt and pepper", share);
}

export function viewForm({ state: { settings, current, findings }, bound }: Context<QrLab>): Part {
  const objective = current && findings.objective;
  const threshold = html`<div class="threshold">
    ${slider({ label: "Threshold η", range: [-0.99, 0.99], step: 0.01 }, ...bound("threshold"))}
    <p class="hint">F at this rounding: ${objective?.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 }) ?? "…"}</p>
  </div>`;
  return html`<div class="row view-bar">
      ${segmented("Variable", VARIABLES, ...bound("variable"))}${segmented("Channel", CHANNELS, ...bound("channel"))}
    </div>
    ${settings.variable === "rounding" ? threshold : nothing}`;
}
