// Pictures of directions: errors and times beside scikit-image's filters, and how TV's time grows on a grid with vortices.
import { startPeer } from "./peers.mjs";
import { heading, row, vortices } from "./problems.mjs";
import { freshModule } from "./scaling.mjs";

const SIDE = 512;
/** The presets' noise. Each λ is searched from the one given, in steps of `RATIO`, as the filters' strengths are. */
const PICTURES = /** @type {const} */ ([
  ["hue", "stiefel-isotropic-tv", 8, 0.4],
  ["chromaticity", "stiefel-isotropic-tv", 80, 0.4],
  ["phase", "stiefel-tikhonov", 3, 8],
]);
const RATIO = 1.25;
const FILTERS = ["Gaussian", "Chambolle's TV", "Non-local means"];
/** The second has ten times the pixels. Runs differ widely in their steps, so each size gets the mean of several seeds. */
const SIZES = /** @type {const} */ ([
  [80, 12],
  [253, 4],
]);

export async function measureDirections() {
  const { core } = await freshModule();
  heading("TV on vortices", ...SIZES.map(([side]) => `${side}×${side} (ms)`), "Ratio");
  for (const model of /** @type {const} */ (["stiefel-tv", "stiefel-isotropic-tv"]))
    for (const sigma of [0, 0.4]) {
      const [small = 0, large = 0] = SIZES.map(([side, seeds]) => {
        const problems = Array.from({ length: seeds }, (_, seed) => vortices(model, side, sigma, 101 + seed));
        return timed(() => problems.map((problem) => core.denoise(problem, {}).status)).ms / seeds;
      });
      row(`${model}, σ = ${sigma}`, small, large, large / small);
    }

  const peer = startPeer("filters.py");
  /** @type {(error: number, ms: number) => string} */
  const cell = (error, ms) => `${error.toFixed(2)}° in ${Number(ms.toPrecision(2))} ms`;
  /** @param {Record<string, [number, number]>} results */
  const filterCells = (results) => FILTERS.map((name) => cell(...(results[name] ?? [0, 0])));
  /** @type {(picture: import("../www/generated/bindings.js").DirectionPicture, model: string, lambda: number, truth: ArrayLike<number>) => [number, number]} */
  const trial = (picture, model, lambda, truth) => {
    const tolerance = picture.tolerance;
    const { value, ms } = timed(() => core.denoise({ ...picture, model, lambda }, { tolerance }));
    return [degreesOff(value.solution, truth, picture.d), ms];
  };

  heading("Picture", "Noisy", "Ours", ...FILTERS);
  for (const [kind, model, kappa, first] of PICTURES) {
    const picture = core.noisyDirections(kind, SIDE, SIDE, kappa, 1);
    const { data, brightness, d, truth = data } = picture;
    let best = trial(picture, model, first, truth);
    for (const ratio of [RATIO, 1 / RATIO])
      for (let lambda = first * ratio; ; lambda *= ratio) {
        const result = trial(picture, model, lambda, truth);
        if (result[0] >= best[0]) break;
        best = result;
      }
    // The filters get a chromaticity with its brightness, which is how they learn of the weights and the edges.
    const given = Array.from(
      data,
      (entry, at) => entry * (d === 3 ? (brightness[Math.floor(at / 3)] ?? 0) : 1),
    );
    const { filters } = await peer.ask({ side: SIDE, data: given, truth: Array.from(truth) });
    row(kind, `${picture.noisyDegrees?.toFixed(1)}°`, cell(...best), ...filterCells(filters));
  }

  heading("Photograph", "Noisy", "Ours, untuned", "With equal weights", ...FILTERS);
  for (const name of ["astronaut", "coffee", "chelsea", "rocket", "immunohistochemistry"]) {
    const { width, height, rgba, truth, filters } = await peer.ask({ name, sigma: 0.08 });
    const picture = core.chromaticityOf({ width, height, data: Uint8ClampedArray.from(rgba) });
    const unweighted = { ...picture, nodeWeights: undefined, edgeWeights: undefined };
    const equal = [0.05, 0.08, 0.12, 0.2, 0.3].map(
      (lambda) => trial(unweighted, "stiefel-isotropic-tv", lambda, truth)[0],
    );
    row(
      name,
      `${degreesOff(picture.data, truth, 3).toFixed(1)}°`,
      cell(...trial(picture, "stiefel-isotropic-tv", picture.lambda ?? 0, truth)),
      `${Math.min(...equal).toFixed(2)}°`,
      ...filterCells(filters),
    );
  }
  peer.end();
}

/**
 * @template Value
 * @param {() => Value} action
 */
function timed(action) {
  const start = performance.now();
  return { value: action(), ms: performance.now() - start };
}

/**
 * The root mean square, over the pixels whose truth is not zero.
 * @param {ArrayLike<number>} directions
 * @param {ArrayLike<number>} truth
 * @param {number} d
 */
function degreesOff(directions, truth, d) {
  let [squares, count] = [0, 0];
  for (let start = 0; start < truth.length; start += d) {
    let [cosine, length] = [0, 0];
    for (let at = start; at < start + d; at++) {
      cosine += (directions[at] ?? 0) * (truth[at] ?? 0);
      length += (truth[at] ?? 0) ** 2;
    }
    if (length > 0) [squares, count] = [squares + Math.acos(Math.min(1, cosine)) ** 2, count + 1];
  }
  return (180 / Math.PI) * Math.sqrt(squares / count);
}
