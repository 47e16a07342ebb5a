// Takes files by drop and by paste. Escape closes the camera. What comes in is brought into view.

import type { ReactiveController } from "lit";
import type { Experiment } from "../../state/experiment.js";
import { shows } from "../../state/lab-settings.js";
import type { Lab } from "../../state/types.js";
import { type Host, whileConnected } from "./lifetime.js";

type Taker = Pick<Experiment<Lab>, "state" | "stopIntake"> & { open(file: File): void };
type Pasted = (clipboard: DataTransfer) => File | undefined;

export class Intake implements ReactiveController {
  isDraggedOver = false;
  #shownKind: string | undefined;

  constructor(
    private readonly host: Host,
    private readonly experiment: Taker,
    private readonly pasted: Pasted,
  ) {
    host.addController(this);
    for (const type of ["dragover", "dragleave", "drop"] as const) host.addEventListener(type, this.#drag);
    whileConnected(host, (signal) => {
      document.addEventListener("paste", this.#paste, { signal });
      document.addEventListener("keydown", this.#escape, { signal });
    });
  }

  /** The answer to a file appears on the stage, which may be far from the button that asked for it. */
  hostUpdated(): void {
    const kind = this.experiment.state.intake?.kind;
    const stage = this.host.shadowRoot?.querySelector(".stage");
    if (kind !== this.#shownKind && (kind === "file" || kind === "camera"))
      stage?.scrollIntoView({ block: "nearest" });
    if (kind !== this.#shownKind && kind === "camera")
      stage?.querySelector("button")?.focus({ preventScroll: true });
    this.#shownKind = kind;
  }

  readonly #escape = ({ key }: KeyboardEvent): void => {
    if (key === "Escape" && this.experiment.state.intake?.kind === "camera") this.experiment.stopIntake();
  };

  readonly #drag = (event: DragEvent): void => {
    if (!shows(this.experiment.state, "upload") || !event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    this.isDraggedOver = event.type === "dragover";
    this.host.requestUpdate();
    const file = event.dataTransfer.files[0];
    if (event.type === "drop" && file) this.experiment.open(file);
  };

  /** A paste is ours if the focus is in the lab, or if it is nowhere and the lab is in view. */
  readonly #paste = (event: ClipboardEvent): void => {
    const { clipboardData, defaultPrevented } = event;
    if (!clipboardData || defaultPrevented || !shows(this.experiment.state, "upload")) return;
    const path = event.composedPath();
    const { top, bottom } = this.host.getBoundingClientRect();
    const isOurs =
      path.includes(this.host) ||
      (document.activeElement === document.body && top < innerHeight && bottom > 0);
    const isTyping =
      path[0] instanceof Element &&
      path[0].matches("textarea, [type=text], [type=number]") &&
      clipboardData.files.length === 0;
    const file = isOurs && !isTyping ? this.pasted(clipboardData) : undefined;
    if (!file) return;
    event.preventDefault();
    this.experiment.open(file);
  };
}
