// The scanner on a folder of labelled pictures. It runs the command, which can decode picture files.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { target } from "../scripts/needs.mjs";
import { fail, run } from "../scripts/shell.mjs";
import { heading, row } from "./problems.mjs";

/**
 * @typedef {{ texts?: string[], sha256?: string[], outlines?: number[][][] }} Label
 * @typedef {{ bytes: number[], text: string | null }} Payload
 * @typedef {{ payloads: Payload[], failures: object[], symbol: { corners: number[][] } }} Code
 */

/** A code lies on an outline if their centres are within this share of its diagonal. Two codes cannot both do so. */
const NEAR = 0.35;
/** So many files are given to the command at a time, which every system's limit on a command line allows. */
const BATCH = 100;

/** @param {string | undefined} folder */
export function measurePictures(folder) {
  if (!folder) return fail("Name a folder with an expected.json, as in: npm run bench -- pictures FOLDER");
  /** @type {[string, Label][]} */
  const labels = Object.entries(JSON.parse(readFileSync(join(folder, "expected.json"), "utf8")));
  run("cargo", ["build", "--release", "--locked", "-p", "relaxed-denoise-cli"]);
  const start = performance.now();
  const pictures = scanned(labels.map(([name]) => resolve(folder, name)));
  const ms = performance.now() - start;

  const total = { read: 0, labelled: 0, wrong: 0, silent: 0, alarms: 0 };
  for (const [at, [name, label]] of labels.entries()) {
    const codes = pictures[at] ?? [];
    const { read, labelled, wrong } = judged(codes, label);
    const warns = codes.some(({ payloads, failures }) => payloads.length > 0 && failures.length > 0);
    total.read += read;
    total.labelled += labelled;
    total.wrong += wrong;
    // Outlines say nothing of layers, so only labelled messages can show a silent loss.
    total.silent += Number(!label.outlines && read > 0 && read < labelled && !warns);
    total.alarms += Number(read === labelled && warns);
    if (read < labelled || wrong) console.log(`${name}: ${read} of ${labelled} read, ${wrong} wrong`);
  }
  heading("Pictures", "Read", "Labelled", "Wrong", "Silent losses", "False alarms", "Time a picture (ms)");
  row(String(labels.length), ...Object.values(total).map(String), ms / labels.length);
}

/**
 * @param {string[]} files
 * @returns {Code[][]}
 */
function scanned(files) {
  const command = resolve(target, "release", "relaxed-denoise");
  const lines = [];
  for (let first = 0; first < files.length; first += BATCH) {
    const words = ["scan", "--json", "--jobs", "1", ...files.slice(first, first + BATCH)];
    lines.push(
      ...spawnSync(command, words, { encoding: "utf8", maxBuffer: 2 ** 30 })
        .stdout.trim()
        .split("\n"),
    );
  }
  return lines
    .map((line) => JSON.parse(line))
    .map(({ file, codes, error }) => codes ?? fail(`${file}: ${error}`));
}

/**
 * @param {Code[]} codes
 * @param {Label} label
 */
function judged(codes, { texts = [], sha256 = texts.map(digest), outlines }) {
  if (outlines) {
    const centres = codes
      .filter(({ payloads }) => payloads.length > 0)
      .map(({ symbol }) => centre(symbol.corners));
    const isRead = (/** @type {number[][]} */ outline) =>
      centres.some(
        (own) => distance(own, centre(outline)) < NEAR * distance(outline[0] ?? [], outline[2] ?? []),
      );
    return { read: outlines.filter(isRead).length, labelled: outlines.length, wrong: 0 };
  }
  const readings = codes
    .flatMap(({ payloads }) => payloads)
    .map(({ bytes, text }) => [digest(Uint8Array.from(bytes)), digest(text ?? "")]);
  return {
    read: sha256.filter((expected) => readings.flat().includes(expected)).length,
    labelled: sha256.length,
    wrong: readings.filter((reading) => !reading.some((own) => sha256.includes(own))).length,
  };
}

/**
 * Texts are compared without their kind of line end and the space around them, which labels seldom keep.
 * @param {string | Uint8Array} message
 */
function digest(message) {
  const plain = typeof message === "string" ? message.replaceAll("\r\n", "\n").trim() : message;
  return createHash("sha256").update(plain).digest("hex");
}

/** @param {number[][]} corners */
function centre(corners) {
  return [0, 1].map((axis) => corners.reduce((sum, corner) => sum + (corner[axis] ?? 0), 0) / corners.length);
}

/**
 * @param {number[]} from
 * @param {number[]} to
 */
function distance(from, to) {
  return Math.hypot(...from.map((along, axis) => along - (to[axis] ?? 0)));
}
