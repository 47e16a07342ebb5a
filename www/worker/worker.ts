// The worker's entry. It gets one request at a time, so replies need no numbers.
import { answerer } from "./answer.js";
import type { Request } from "./types.js";

const answer = answerer((reply) => self.postMessage(reply, { transfer: [...new Set(buffersIn(reply))] }));
self.onmessage = ({ data }: MessageEvent<Request>): void => answer(data);

/** Every array in a reply is fresh, so it can be moved and need not be copied. */
function buffersIn(value: unknown): ArrayBuffer[] {
  if (value instanceof ImageData) return [value.data.buffer];
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer];
  return typeof value === "object" && value ? Object.values(value).flatMap(buffersIn) : [];
}
