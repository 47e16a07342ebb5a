// Saves the step on show, in the form that its data came in.
import { html, type TemplateResult } from "lit";
import type { Work } from "../../state/engine.js";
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
  const { source } = run;
  const data = await work.at(run, stepOf(snapshot)).solution(overruled);
  const renamed = (ending: string): string => source?.name.replace(/(\.\w+)?$/, `-denoised${ending}`) ?? "";
  if (source?.kind === "photo")
    return savePng(await work.whole.recoloured(source.picture, data), renamed(".png"));
  if (source?.kind === "file") {
    const options = { layout: source.signal.layout, copies: rewritesCopies };
    return save(await work.whole.writeFrames(source.bytes, data, options), renamed("$1"));
  }
  if (mapFile) return save(await work.whole.writeFrames(mapFile, data, {}), "map.ctf");
  const problem = { ...signal, data, nodeWeights: undefined, model: job.model, lambda: 0 };
  save(await work.whole.framesToJson(problem), "frames.json");
}
