// dist/lesson.js: the lesson's exercise, and its way onto paper.
import { setExercise } from "./exercise.js";
import { PaperTwin, type Printable } from "./paper-twins.js";

const button = document.querySelector<HTMLButtonElement>("#print");
const exerciseLab = document.querySelector<HTMLElementTagNameMap["qr-denoiser"]>("#exercise-lab");
const form = document.querySelector<HTMLFormElement>("#exercise");
const labs = [...document.querySelectorAll<HTMLElement>("qr-denoiser, frame-denoiser")];
/** The exercise goes onto paper at the step that it asks about. */
const figures = [
  ...labs.filter((lab) => lab !== exerciseLab).map((lab) => new PaperTwin(lab)),
  ...document.querySelectorAll<Printable>("denoiser-figure"),
];
/** The opening figure has the machine to itself for this long, which is about its run. */
const HEAD_START_MS = 1500;
let unfolded: HTMLDetailsElement[] = [];

/** One after another, which leaves a core to the figure that the reader is looking at. */
async function prepareFigures(onFigure?: (number: number) => void): Promise<void> {
  for (const [at, figure] of figures.entries()) {
    onFigure?.(at + 1);
    // A figure that fails says why in its own place, on paper too.
    await figure.readyForPrinting().catch(() => {});
  }
}

async function printLesson(): Promise<void> {
  if (!button || button.disabled) return;
  const label = button.textContent;
  button.disabled = true;
  await prepareFigures((number) => {
    button.textContent = `Preparing figure ${number} of ${figures.length}…`;
  });
  button.textContent = label;
  button.disabled = false;
  print();
}

button?.addEventListener("click", printLesson);
addEventListener("keydown", (event) => {
  if (event.key !== "p" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  printLesson();
});
addEventListener("beforeprint", () => {
  unfolded = [...document.querySelectorAll<HTMLDetailsElement>("details:not([open])")];
  for (const answer of unfolded) answer.open = true;
});
addEventListener("afterprint", () => {
  for (const answer of unfolded) answer.open = false;
});
setTimeout(async () => {
  await prepareFigures();
  document.body.classList.add("ready-for-paper");
}, HEAD_START_MS);

if (exerciseLab && form) setExercise(exerciseLab, form);
