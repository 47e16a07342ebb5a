// The frame lab's own file: reading it, asking about it, and the settings that suit it.
import { nothing } from "lit";
import type { FileError, Layout } from "../../api/types.js";
import type { FrameSettings } from "../public.js";
import { Cancelled, type Engine } from "../shared/engine.js";
import type { Adoption } from "../shared/own-data.js";
import { rounded } from "../shared/words.js";
import type { Cleaning } from "./cleaning.js";
import { type FileActions, fileSummary, type OwnFile, type Question, questionForm } from "./file-form.js";

export interface OwnFramesHost {
  values(): Readonly<FrameSettings>;
  adopt(adoption: () => Promise<Adoption<FrameSettings>>): void;
  changed(): void;
}

export class OwnFrames {
  file: OwnFile | undefined;
  #question: Question | undefined;
  readonly #engine: Engine;
  readonly #cleaning: Cleaning;
  readonly #host: OwnFramesHost;
  readonly #actions: FileActions = {
    readAs: (file, layout) => this.#host.adopt(() => this.open(file, {}, layout())),
    close: () => {
      this.#question = undefined;
      this.#host.changed();
    },
  };

  constructor(engine: Engine, cleaning: Cleaning, host: OwnFramesHost) {
    [this.#engine, this.#cleaning, this.#host] = [engine, cleaning, host];
  }

  async open(file: File, chosen: Partial<FrameSettings>, layout?: Layout): Promise<Adoption<FrameSettings>> {
    const bytes = await file.arrayBuffer();
    const { frames, mapLambda } = await this.#engine
      .call("openFrames", bytes, layout, this.#host.values().boundaryAngle)
      .catch((error: FileError) => {
        if (!error.choices) throw error;
        this.#question = { file, text: error.message, choices: error.choices };
        throw new Cancelled();
      });
    // A page that sets λ, or the paper's method, means the problem as it stands in the file.
    const isSet = chosen.lambda !== undefined || chosen.method === "paper";
    const { model, lambda } =
      mapLambda === undefined
        ? await this.#cleaning.plan(frames, isSet ? this.#host.values().model : chosen.model)
        : { model: "stiefel-isotropic-tv" as const, lambda: rounded(mapLambda) };
    return () => {
      const choices = [this.#question, this.file].find((earlier) => earlier?.file === file)?.choices ?? [];
      [this.file, this.#question] = [{ file, bytes, frames, choices }, undefined];
      return { model, lambda, method: "fast", clean: !isSet, compare: false, cursor: 0 };
    };
  }

  drop(): void {
    [this.file, this.#question] = [undefined, undefined];
  }

  /** `shown` is the file on show, which lags behind the one that was opened. */
  render(shown: OwnFile | undefined): unknown[] {
    return [
      this.#question ? questionForm(this.#question, this.#actions) : nothing,
      shown ? fileSummary(shown, this.#actions) : nothing,
    ];
  }
}
