// Saves a result in the form that its data came in.
import type { Job, Signal } from "../../worker/types.js";
import type { Engine } from "../shared/engine.js";
import { save } from "../shared/files.js";
import type { OwnFile } from "./file-form.js";

/** A signal, with the file that it came from. */
export interface Source {
  signal: Signal;
  own?: OwnFile;
  mapFile?: ArrayBuffer;
}

export async function download(engine: Engine, job: Job, { signal, own, mapFile }: Source): Promise<void> {
  const data = await engine.call("solution");
  if (own) {
    const name = own.file.name.replace(/(\.\w+)?$/, "-denoised$1");
    return save(await engine.call("writeFrames", own.bytes, own.frames.layout, data), name);
  }
  if (mapFile) return save(await engine.call("writeFrames", mapFile, null, data), "map.ctf");
  const problem = { ...job.problem, data, nodeWeights: undefined, edgeWeights: signal.edgeWeights };
  save(await engine.call("framesToJson", problem), "frames.json");
}
