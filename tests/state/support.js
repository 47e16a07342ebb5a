// A lab's state without a browser. Its worker runs in this process, and answers after delays that a test chooses.
import { readFileSync } from "node:fs";
import { Experiment } from "../../www/state/experiment.js";
import { FRAME_RULES } from "../../www/state/frames/rules.js";
import { readerOf } from "../../www/state/frames/sources.js";
import { QR_RULES } from "../../www/state/qr/rules.js";
import { ScriptControl } from "../../www/state/script-control.js";
import { answerer } from "../../www/worker/answer.js";

export { expect, test } from "@playwright/test";
export { api } from "../support.js";

const WHOLE = {
  kind: "whole",
  module: new WebAssembly.Module(readFileSync(new URL("../../dist/relaxed-denoise.wasm", import.meta.url))),
};

/** Gives numbers from 0 to 1. */
export function seeded(seed) {
  let state = (seed * 2654435761) % 2147483647 || 1;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** A `delay` of undefined holds a request for ever. */
function platform({ delay = () => 0, fetchFile }, workers) {
  return {
    compiled: async () => WHOLE,
    whenShown: () => undefined,
    prefersStillness: () => false,
    fetchFile,
    spawn() {
      const port = { isAlive: true };
      const answer = answerer((data) => port.isAlive && port.onmessage({ data }));
      port.terminate = () => {
        port.isAlive = false;
      };
      port.postMessage = (request) => {
        const [copy, ms] = [structuredClone(request), delay(request)];
        if (ms !== undefined) (ms ? setTimeout : setImmediate)(() => answer(copy), ms);
      };
      workers.push(port);
      return port;
    },
  };
}

function lab(rules, settings, options = {}) {
  const [workers, steps, ends] = [[], [], []];
  const experiment = new Experiment(rules, readerOf, platform(options, workers), {
    changed: (state) => options.changed?.(state),
    stepped: ({ iterations }) => steps.push(iterations),
    ended: (state) => ends.push(state),
  });
  experiment.change({ speed: 100, ...settings });
  experiment.isAwake = true;
  /** Does `action`, and gives the state once nothing more will happen. */
  const after = async (action) => {
    action?.();
    await experiment.until(({ isSettled, phase }) => isSettled || phase === "failed");
    return experiment.state;
  };
  return { experiment, script: new ScriptControl(experiment), after, workers, steps, ends };
}

export const frameLab = (settings, options) => lab(FRAME_RULES, settings, options);
export const qrLab = (settings, options) => lab(QR_RULES, { moduleSize: 3, ...settings }, options);
export const figuresOf = (state) => state.current.snapshot.figures;

/** Headings with jitter, a spike in row 50, a raised run from 100 to 129, and a gap from 200 to 259. */
export function yacht(name = "yacht.csv") {
  const heading = (row) =>
    40 + row / 10 + Math.sin(row * row) + (row === 50 ? 120 : row >= 100 && row < 130 ? 60 : 0);
  const rows = Array.from(
    { length: 300 },
    (_, row) => `${row},${row >= 200 && row < 260 ? "" : heading(row)}`,
  );
  return new File([["time,heading", ...rows].join("\n")], name);
}
