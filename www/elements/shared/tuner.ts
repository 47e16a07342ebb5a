// The controls for λ, ρ and the method, and the search for the best λ.
import { html, nothing, type TemplateResult } from "lit";
import type { Model } from "../../api/types.js";
import { MODELS } from "../../generated/models.js";
import type { Fields, Job } from "../../worker/types.js";
import type { LabSettings } from "../public.js";
import { button, type Part, select, slider } from "./controls.js";
import type { Engine } from "./engine.js";
import type { Control } from "./lab-settings.js";
import type { Run } from "./run.js";
import type { Changes } from "./settings-element.js";
import { type Finding, Sweep } from "./sweep.js";
import { methodName } from "./words.js";

/** What a lab says about its tuning. */
export interface TuningRules {
  model(): Model;
  usesRho(): boolean;
  /** The best λ for a job without a truth. */
  searchBlindly(job: Job): Promise<Finding>;
}

export interface TunerHost {
  values(): Readonly<LabSettings>;
  shows(control: Control): boolean;
  change(changes: Changes<LabSettings>): void;
  changed(): void;
  attempt(topic: string, action: () => Promise<unknown>): Promise<void>;
  rules(): TuningRules;
}

const RHO_RANGE: [number, number] = [0.01, 100];

export class Tuner {
  readonly #lambdas = new Sweep("λ");
  readonly #engine: Engine;
  readonly #run: Run<Fields>;
  readonly #host: TunerHost;

  constructor(engine: Engine, run: Run<Fields>, host: TunerHost) {
    [this.#engine, this.#run, this.#host] = [engine, run, host];
  }

  /** What was found holds for other data. */
  clear(): void {
    this.#lambdas.clear();
  }

  lambdaChanged(): void {
    if (this.#lambdas.isRunning) this.#lambdas.clear();
  }

  renderSliders(): Part[] {
    const { lambda, rho } = this.#host.values();
    const [model, usesRho] = [MODELS[this.#host.rules().model()], this.#host.rules().usesRho()];
    const papers = (value: number | null): number | undefined => (model.algorithm && value) || undefined;
    const lambdaSlider = slider({
      label: "Smoothing λ",
      value: lambda,
      range: model.lambdaRange,
      marks: { paper: papers(model.lambda), best: this.#lambdas.best },
      onInput: (lambda) => this.#host.change({ lambda }),
    });
    const rhoSlider = html`${slider({
      label: "Penalty ρ",
      value: rho,
      range: RHO_RANGE,
      marks: { paper: papers(model.rho) },
      onInput: (rho) => this.#host.change({ rho, ...(!usesRho && { method: "paper" }) }),
    })}
    ${usesRho ? nothing : html`<p class="hint">The fast method needs no ρ. Moving it runs the paper's algorithm.</p>`}`;
    return [this.#if("lambda", lambdaSlider), model.rho ? this.#if("rho", rhoSlider) : nothing];
  }

  renderControls(): Part[] {
    const [{ lambda, method }, model] = [this.#host.values(), this.#host.rules().model()];
    const best = html`<div class="row">${button(this.#lambdas.isRunning ? "Stop the search" : "Best λ", this.#searchLambda)}</div>
      ${this.#lambdas.render(lambda)}`;
    const methods: [typeof method, string][] = [
      ["fast", "Fast"],
      ["paper", `Paper, ${methodName(model, "paper")}`],
    ];
    const picker = select("Method", method, methods, (method) => this.#host.change({ method }));
    return [this.#if("best", best), MODELS[model].rho ? this.#if("method", picker) : nothing];
  }

  #if(control: Control, part: TemplateResult): Part {
    return this.#host.shows(control) ? part : nothing;
  }

  readonly #searchLambda = (): Promise<void> =>
    this.#host.attempt("sweep", async () => {
      const [{ job }, sweep] = [this.#run, this.#lambdas];
      if (sweep.isRunning || !job) return sweep.clear();
      const errorAt = async (lambda: number): Promise<number | null> =>
        (await this.#engine.call("trial", job, lambda)).error;
      const lambda = await (job.truth
        ? sweep.search(
            { measure: "Error against the truth", range: MODELS[job.problem.model].lambdaRange, errorAt },
            this.#host.changed,
          )
        : sweep.adopt(this.#host.rules().searchBlindly(job), this.#host.changed));
      if (lambda !== undefined) this.#host.change({ lambda });
    });
}
