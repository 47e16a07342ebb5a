// Cuts the module down to what the QR lab calls, so that its first picture waits for no file readers.
import { readFileSync, writeFileSync } from "node:fs";
import { runPackage } from "./shell.mjs";

const FOR_FRAMES = [
  "readFrames",
  "writeFrames",
  "framesToJson",
  "clean",
  "planCleaning",
  "beforeAndAfter",
  "typicalChange",
  "noisySignal",
  "models",
  "polycrystal",
  "mapLambda",
];

/**
 * @param {string} whole
 * @param {string} part
 */
export function writeQrModule(whole, part) {
  const exported = WebAssembly.Module.exports(new WebAssembly.Module(readFileSync(whole))).map(
    ({ name }) => name,
  );
  const kept = exported
    .filter((name) => !FOR_FRAMES.includes(name) && !name.includes("mapcleaning"))
    .map((name) => ({ name: `kept ${name}`, export: name }));
  const graph = `${part}.json`;
  writeFileSync(
    graph,
    JSON.stringify([{ name: "root", root: true, reaches: kept.map(({ name }) => name) }, ...kept]),
  );
  runPackage("wasm-metadce", [whole, "--graph-file", graph, "-o", part], { stdio: ["ignore", "ignore", 2] });
}
