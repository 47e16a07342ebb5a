// What the labs' experiments come to.
import { pickModel } from "../../www/state/frames/rules.js";
import { searchLambda } from "../../www/state/searches.js";
import { api, expect, figuresOf, frameLab, qrLab, test } from "./support.js";

test("the paper's preset runs Algorithm 1 to a certificate", async () => {
  const { experiment, after } = qrLab();
  const state = await after(() => experiment.startWith({ preset: "paper" }));
  expect(state.settings).toMatchObject({ lambda: 1.2, rho: 0.1, method: "paper" });
  expect(String(state.settings.noise)).toBe("0.707");
  expect([figuresOf(state).status, state.findings.restored]).toEqual(["certified", undefined]);
  expect(figuresOf(state).wrongShare).toBeLessThan(0.01);
});

for (const [preset, model] of [
  ["smooth", "stiefel-tikhonov"],
  ["steps", "stiefel-tv"],
])
  test(`the paper's ${model} experiment ends on the manifold, and its distance is that of X`, async () => {
    const { script, after } = frameLab({ preset, method: "paper", autoplay: true });
    const state = await after();
    const { status, norms, products } = figuresOf(state);
    expect([status, state.settings.model]).toEqual(["certified", model]);
    expect(norms.mean).toBeLessThan(1e-5);
    expect(products.mean).toBeLessThan(1e-4);
    const { x } = await script.iterates();
    const columns = Array.from({ length: x.length / 3 }, (_, at) =>
      Math.abs(Math.hypot(...x.slice(3 * at, 3 * at + 3)) - 1),
    );
    expect(norms.mean / (columns.reduce((sum, each) => sum + each) / columns.length)).toBeCloseTo(1, 6);
    expect(state.current.run.curve[1].norms.mean).toBeGreaterThan(1000 * norms.mean);
  });

test("after a drag the last value is solved, and the timeline is filled in", async () => {
  const { experiment, after } = qrLab({ autoplay: true, noise: 1.2, lambda: 0.5, moduleSize: 6 });
  const expected = (await after()).current.snapshot.fields.rounding;
  for (let step = 60; step >= 0; step--) {
    experiment.change(step % 2 ? { noise: 1.2 + (step - 1) / 60 } : { lambda: 0.5 + step / 60 });
    await new Promise((resolve) => setTimeout(resolve, 4));
  }
  const { run, snapshot } = (await after()).current;
  expect(Buffer.from(snapshot.fields.rounding).equals(Buffer.from(expected))).toBe(true);
  expect(run.length).toBeGreaterThan(2);
});

test("after scrubbing back, a new σ gives its answer, and a new ρ runs from zero", async () => {
  const { experiment, after } = qrLab({ autoplay: true, moduleSize: 6 });
  await after();
  await after(() => experiment.seek(1));
  const { status, iterations } = figuresOf(await after(() => experiment.change({ noise: 1 })));
  expect(status).toBe("certified");
  const again = figuresOf(await after(() => experiment.change({ rho: 40 })));
  expect(again.iterations).toBeGreaterThan(2 * iterations);
  expect(again.sinceChange).toBe(again.iterations);
});

test("on the same smooth data Tikhonov beats TV, and Best λ improves on a bad one", async () => {
  const { experiment, after } = frameLab({ autoplay: true, compare: true });
  const state = await after();
  const tv = state.findings.rival.figures.error;
  expect(tv).toBeGreaterThan(figuresOf(state).error);
  pickModel(experiment, { model: "stiefel-tv" });
  await experiment.until(({ settings }) => settings.model === "stiefel-tv");
  expect(figuresOf(await after()).error).toBeCloseTo(tv, 5);
  await after(() => experiment.change({ lambda: 8 }));
  searchLambda(experiment);
  await experiment.until(({ settings }) => settings.lambda !== 8);
  expect(figuresOf(await after()).error).toBeLessThanOrEqual(tv);
});

// The lesson claims this of a crystal's subgrains.
test("TV keeps a wall of one degree sharp, and Tikhonov spreads it into a ramp", async () => {
  const { denoise } = await api();
  const DEGREE = Math.PI / 180;
  const data = Array.from({ length: 40 }, (_, at) => 0.5 + (at < 20 ? 0 : DEGREE)).flatMap((angle) => [
    Math.cos(angle),
    Math.sin(angle),
  ]);
  const jump = (model, lambda) => {
    const { solution } = denoise(
      { model, graph: { kind: "path", length: 40 }, d: 2, lambda, data },
      { tolerance: 1e-9 },
    );
    return Math.hypot(solution[40] - solution[38], solution[41] - solution[39]) / DEGREE;
  };
  expect(jump("stiefel-tv", 0.0025)).toBeGreaterThan(0.9);
  expect(jump("stiefel-tikhonov", 5)).toBeLessThan(0.3);
});
