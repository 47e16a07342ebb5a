// The student does the second and third lines of an ADMM step by hand, and the lab's own numbers check them.
// It uses only the element's public interface, so it can serve as a model for other exercises.
import type { QrDenoiserElement } from "../elements/public.js";
import { decimals } from "../state/words.js";

/** A dark half and a light half, with one speck in each. */
const GREYS = [
  [40, 70, 200, 230],
  [60, 170, 215, 190],
  [30, 55, 110, 225],
  [75, 45, 235, 205],
];
/** The pixels to ask about, in turn, as row and column from 0. The first is the speck that has to change sides. */
const PIXELS = [
  [1, 1],
  [0, 3],
  [2, 0],
] as const;
/** The question shows two decimals, so an answer from those may be off by one in the last. */
const TOLERANCE = 0.0151;

export function setExercise(lab: QrDenoiserElement, form: HTMLFormElement): void {
  const side = GREYS.length;
  const bytes = GREYS.flat().flatMap((grey) => [grey, grey, grey, 255]);
  lab.data = new ImageData(Uint8ClampedArray.from(bytes), side, side);

  const show = (name: string, text: string): void =>
    form.querySelector(`[data-show=${name}]`)?.replaceChildren(text);
  let step = 0;
  let hasEnded = false;
  let answer: { u: number; z: number } | undefined;

  async function ask(): Promise<void> {
    answer = undefined;
    if (hasEnded) {
      step = 0;
      await lab.reset();
    }
    const before = await lab.iterates();
    await lab.step();
    const after = await lab.iterates();
    const [row, column] = PIXELS[step++ % PIXELS.length] ?? PIXELS[0];
    // The three channels of a grey pixel are alike, so the red one stands for all.
    const valueIn = (variable: Float64Array): number => variable[3 * (side * row + column)] ?? 0;
    answer = { u: valueIn(after.u), z: valueIn(after.z) };
    show("place", `step ${step}, for the pixel in row ${row + 1} and column ${column + 1}`);
    show("x", decimals(valueIn(after.x)));
    show("z", decimals(valueIn(before.z)));
    form.reset();
  }

  async function check(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (!answer) return;
    const typed = (name: string): number => parsed(String(new FormData(form).get(name)));
    if (Number.isNaN(typed("u") + typed("z"))) {
      show("verdict", "Write each answer as a number, such as −0.25.");
    } else if (Math.abs(typed("u") - answer.u) > TOLERANCE) {
      show("verdict", "Not yet. Add x and z, and if the sum is beyond −1 or 1, cut it back to there.");
    } else if (Math.abs(typed("z") - answer.z) > TOLERANCE) {
      show("verdict", "u is right. The new z is the old one, plus x, minus your u.");
    } else {
      const praise = `Right: the solver has u = ${decimals(answer.u)} and z = ${decimals(answer.z)}.`;
      const next = hasEnded
        ? `The run has ended after ${step} steps, so it starts again.`
        : "Try the next step.";
      await ask();
      show("verdict", `${praise} ${next}`);
    }
  }

  form.addEventListener("submit", check);
  lab.addEventListener("denoiser-step", ({ detail }) => {
    hasEnded = detail.done;
  });
  // The lab shows step 0 when it wakes.
  lab.addEventListener("denoiser-step", ask, { once: true });
}

/** Takes a number as the question writes it, with a true minus sign, and also with a decimal comma. */
function parsed(text: string): number {
  return Number(text.trim().replace(/^[−–]/, "-").replace(",", ".") || Number.NaN);
}
