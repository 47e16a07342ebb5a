// Seeded problems of any size, and helpers for reporting on them.

/** @typedef {import("../www/api/types.js").Problem} Problem */

/** Gives numbers between 0 and 1. @param {number} seed */
function uniform(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** @param {number} seed */
function gaussian(seed) {
  const draw = uniform(seed);
  return () => Math.sqrt(-2 * Math.log(draw())) * Math.cos(2 * Math.PI * draw());
}

/**
 * Random colours at 10 pixels a module, as in the paper.
 * @param {number} side
 * @returns {Problem}
 */
export function picture(side, sigma = Math.SQRT1_2, lambda = 1.2, seed = 1) {
  const [noise, across] = [gaussian(seed), Math.ceil(side / 10)];
  const modules = Float64Array.from({ length: 3 * across ** 2 }, () => Math.sign(noise()));
  const data = new Float64Array(3 * side * side).map((_, at) => {
    const module = Math.floor(at / 3 / side / 10) * across + Math.floor(((at / 3) % side) / 10);
    return (modules[3 * module + (at % 3)] ?? 0) + sigma * noise();
  });
  return { model: "binary-tv", graph: { kind: "grid", width: side, height: side }, d: 3, lambda, data };
}

/**
 * Smooth motion that is equally quick at any size, with noise on each vector and then Gram–Schmidt.
 * With a `width`, the frames lie on a grid.
 * @param {Problem["model"]} model
 * @param {number} length
 * @returns {Problem}
 */
export function frames(
  model,
  length,
  { k = 2, sigma = 0.15, lambda = model === "stiefel-tv" ? 0.75 : 10, seed = 1, width = length } = {},
) {
  const [noise, data, { sin, cos }] = [gaussian(seed), new Float64Array(3 * k * length), Math];
  for (let node = 0; node < length; node++) {
    const [x, y] = [node % width, Math.floor(node / width)];
    const [roll, pitch, yaw] = [1.1 * sin(x / 67 + y / 29), 0.55 * sin(x / 32), x / 77 - y / 53];
    const first = [cos(yaw) * cos(pitch), sin(yaw) * cos(pitch), -sin(pitch)];
    const side = [-sin(yaw), cos(yaw), 0];
    const up = cross(first, side);
    const second = side.map((entry, row) => cos(roll) * entry + sin(roll) * (up[row] ?? 0));
    const noisy = (/** @type {number[]} */ vector) => vector.map((entry) => entry + sigma * noise());
    const a = unit(noisy(first));
    const c = unit(cross(a, noisy(second)));
    data.set([a, cross(c, a), c].slice(0, k).flat(), 3 * k * node);
  }
  /** @type {Problem["graph"]} */
  const graph = width === length ? { kind: "path", length } : { kind: "grid", width, height: length / width };
  return { model, graph, d: 3, k, lambda, data };
}

/**
 * Directions in the plane with one vortex in every 800 pixels, at random places, and λ = 1.
 * @param {Problem["model"]} model
 * @param {number} side
 * @param {number} sigma
 * @param {number} seed
 * @returns {Problem}
 */
export function vortices(model, side, sigma, seed) {
  const [place, noise] = [uniform(seed ** 3), gaussian(seed)];
  const cores = Array.from({ length: (side * side) / 800 }, () => [side * place(), side * place()]);
  const data = Array.from({ length: side * side }, (_, node) => {
    const turns = cores.map(
      ([x = 0, y = 0], at) => (-1) ** at * Math.atan2(Math.floor(node / side) - y, (node % side) - x),
    );
    const angle = turns.reduce((sum, turn) => sum + turn);
    return unit([Math.cos(angle) + sigma * noise(), Math.sin(angle) + sigma * noise()]);
  });
  return { model, graph: { kind: "grid", width: side, height: side }, d: 2, lambda: 1, data: data.flat() };
}

/**
 * A table of quaternions at 200 Hz, with 0.6° of noise on each axis and a spike in every 500th row.
 * @param {number} rows
 */
export function log(rows) {
  const noise = gaussian(1);
  const lines = Array.from({ length: rows }, (_, at) => {
    const motion = [1.5, Math.sin(at / 370), Math.cos(at / 530), Math.sin(at / 810)];
    const parts = unit(unit(motion).map((part) => part + (at % 500 === 250 ? 0.2 : 0.005) * noise()));
    return [(at / 200).toFixed(3), ...parts.map((part) => part.toFixed(6))].join(",");
  });
  return `time,qw,qx,qy,qz\n${lines.join("\n")}\n`;
}

/**
 * A .ctf file of bent square grains, 64 pixels wide, with 0.3° of noise on each angle and every 20th pixel unindexed.
 * @param {number} side
 */
export function crystalMap(side) {
  const noise = gaussian(1);
  const rows = Array.from({ length: side * side }, (_, at) => {
    const [x, y] = [at % side, Math.floor(at / side)];
    const grain = (x >> 6) + 97 * (y >> 6);
    const angles = [137, 61, 83].map((turn) => 20 + ((turn * grain) % 130) + (x + y) / 200 + 0.3 * noise());
    return [
      Number(noise() < 1.645),
      x,
      y,
      8,
      0,
      ...angles.map((angle) => angle.toFixed(3)),
      0.5,
      150,
      200,
    ].join("\t");
  });
  const phase = "Channel Text File\nPhases\t1\n3.6;3.6;3.6\t90;90;90\tCopper\t11\t225";
  return [phase, "Phase\tX\tY\tBands\tError\tEuler1\tEuler2\tEuler3\tMAD\tBC\tBS", ...rows].join("\n");
}

/** @type {(a: number[], b: number[]) => number[]} */
const cross = ([a = 0, b = 0, c = 0], [x = 0, y = 0, z = 0]) => [b * z - c * y, c * x - a * z, a * y - b * x];

/** @param {number[]} vector */
const unit = (vector) => vector.map((entry) => entry / Math.hypot(...vector));

/**
 * @param {number[]} values
 * @param {number} [share] 0.5 gives the median.
 */
export function quantile(values, share = 0.5) {
  return values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))] ?? Number.NaN;
}

/** @param {(string | number)[]} cells */
export function row(...cells) {
  console.log(
    `| ${cells.map((cell) => (typeof cell === "number" ? Number(cell.toPrecision(3)).toLocaleString("en") : cell)).join(" | ")} |`,
  );
}

/** @param {string[]} cells */
export function heading(...cells) {
  console.log();
  row(...cells);
  console.log(`|${"---|".repeat(cells.length)}`);
}

/** The built package. Imported by address, since it need not exist when this file is type-checked. */
export async function builtPackage() {
  /** @type {typeof import("../www/api/index.js")} */
  const api = await import(new URL("../dist/index.js", import.meta.url).href);
  await api.init();
  return api;
}
