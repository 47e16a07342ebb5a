// Saves the step on show, in the form that its data came in.
import { html, type TemplateResult } from "lit";
import { SHOWN, type Work } from "../../state/engine.js";
import type { FrameLab } from "../../state/frames/rules.js";
import { stepOf } from "../../state/run.js";
import type { Shown } from "../../state/types.js";
import { save } from "../lab/files.js";
import type { Context } from "../lab/settings-element.js";
import { savePng } from "../qr/image-files.js";

export function downloadButton({ state, experiment, attempt }: Context<FrameLab>): TemplateResult {
  const { current, phase, source, notes } = state;
  const isMap = current?.run.scene.job.kind === "map";
  const step = phase === "paused" && !isMap ? stepOf(current.snapshot) : 0;
  const start = (): void =>
    attempt("save", async () => current && download(experiment.work(), current, notes));
  return html`<button class="download ${source ? "primary" : ""}" ?disabled=${phase !== "ended" && !step} @click=${start}>
    Download ${step ? `step ${step}` : "the result"}${source || isMap ? "" : " as JSON"}
  </button>`;
}

async function download(
  work: Work,
  { run, snapshot }: Shown<FrameLab>,
  { overruled, rewritesCopies }: FrameLab["notes"],
): Promise<void> {
  const { job, signal, mapFile } = run.scene;
  const data = await work.ask(SHOWN, job, "solution", run.route, stepOf(snapshot), overruled);
  if (run.source?.kind === "file") {
    const { bytes, name, signal } = run.source;
    return save(
      await work.call("writeFrames", bytes, signal.layout, data, rewritesCopies),
      name.replace(/(\.\w+)?$/, "-denoised$1"),
    );
  }
  if (run.source?.kind === "photo")
    return savePng(
      await work.call("recoloured", run.source.picture, data),
      run.source.name.replace(/(\.\w+)?$/, "-denoised.png"),
    );
  if (mapFile) return save(await work.call("writeFrames", mapFile, null, data), "map.ctf");
  save(
    await work.call("framesToJson", { ...signal, data, nodeWeights: undefined }, job.model),
    "frames.json",
  );
}
