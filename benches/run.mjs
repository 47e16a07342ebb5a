// `npm run bench`, or `npm run bench -- peers browser` for some parts only. It prints Markdown tables.
// `npm run bench -- pictures FOLDER` runs the scanner over labelled pictures of your own.
import { cpus } from "node:os";
import { fail } from "../scripts/shell.mjs";

/** @type {Record<string, () => Promise<void>>} */
const parts = {
  peers: async () => (await import("./peers.mjs")).racePeers(),
  scaling: async () => (await import("./scaling.mjs")).measureScaling(),
  directions: async () => (await import("./directions.mjs")).measureDirections(),
  scanning: async () => (await import("./scanning.mjs")).measureScanning(),
  waits: async () => (await import("./waits.mjs")).measureWaits(),
  browser: async () => (await import("./browser.mjs")).measureBrowser(),
};
const words = process.argv.slice(2);
const describeMachine = () => console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}`);

if (words[0] === "pictures") {
  describeMachine();
  (await import("./pictures.mjs")).measurePictures(words[1]);
} else {
  const measures = (words.length > 0 ? words : Object.keys(parts)).map(
    (name) =>
      parts[name] ?? fail(`There is no part "${name}". The parts are ${Object.keys(parts).join(", ")}.`),
  );
  await import("../scripts/build.mjs");
  describeMachine();
  for (const measure of measures) await measure();
}
