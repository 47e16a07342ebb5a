import { slices } from "../../www/state/aside.js";
import { pickModel } from "../../www/state/frames/rules.js";
import { race, searchLambda, searchRho } from "../../www/state/searches.js";
import { relativeGap } from "../../www/state/words.js";
import { expect, figuresOf, frameLab, qrLab, test } from "./support.js";

const PAPER = { method: "paper", rho: 16 };

test("a paused step is judged anew when λ changes", async () => {
  const { experiment, after } = qrLab(PAPER);
  const end = figuresOf(await after(() => experiment.finish())).iterations;
  expect(figuresOf(await after(() => experiment.seek(end - 2))).status).toBe("certified");
  experiment.change({ lambda: 4.98 });
  expect([experiment.state.phase, experiment.state.current]).toEqual(["loading", undefined]);
  expect(figuresOf(await after())).toMatchObject({
    iterations: end - 2,
    lambda: 4.98,
    status: "iteration-limit",
  });
  // The steps before the change belong to another λ, so going back starts a run with this one.
  const { current } = await after(() => experiment.seek(3));
  expect(current.run.route).toEqual([{ lambda: 4.98, rho: 16, from: 0 }]);
});

test("a result that is asked for after a new λ is the answer for that λ", async () => {
  const { experiment, script, after } = qrLab({ autoplay: true });
  await after();
  experiment.change({ lambda: 2 });
  const fresh = figuresOf(await qrLab({ autoplay: true, lambda: 2 }).after());
  expect(await script.result()).toMatchObject({ status: "certified", objective: fresh.objective });
});

test("every step of a run that was finished at once can be reached, by steps and by lines", async () => {
  const { experiment, script, after, steps } = frameLab({ method: "paper", rho: 5 });
  expect(figuresOf(await after(() => experiment.finish())).iterations).toBeGreaterThan(100);
  await after(() => experiment.seek(70));
  steps.length = 0;
  for (let step = 0; step < 3; step++) await script.pauseThen(() => experiment.step());
  for (let line = 0; line < 3; line++) await after(() => experiment.stepLine());
  expect(steps).toEqual([71, 72, 73, 74]);
  expect((await script.result()).iterations).toBe(74);
  const { run } = experiment.state.current;
  const rows = [];
  for await (const { passed } of slices(experiment.work(), "csv", run.scene.job, run.route, 74, {
    curveAfter: 0,
    isEveryStep: true,
  }))
    rows.push(...passed.map(({ iterations }) => iterations));
  expect(rows).toEqual(Array.from({ length: 74 }, (_, at) => at + 1));
});

test("a message that is too long leaves the last pictures with their own σ, and no verdict", async () => {
  const { experiment, after } = qrLab({ autoplay: true });
  await after();
  const failed = await after(() => experiment.change({ blue: "x".repeat(3000), noise: 2 }));
  expect([failed.phase, failed.current, failed.last.run.settings.noise]).toEqual(["failed", undefined, 0.8]);
  expect(failed.notices.get("solve")).toContain("3000 bytes long");
  const mended = await after(() => experiment.change({ blue: "short" }));
  expect([mended.phase, mended.notices.size]).toEqual(["ended", 0]);
});

test("a preset keeps the messages that were typed", async () => {
  const { experiment, after } = qrLab({ red: "mine", noise: 2 });
  const { settings } = await after(() => experiment.startWith({ preset: "scratched" }));
  expect(settings).toMatchObject({ red: "mine", noise: 0.3 });
});

test("a lab that sleeps and wakes is where it was, and an ended one says so again", async () => {
  const { experiment, script, after, workers, ends } = frameLab({ method: "paper" });
  const nap = () => {
    experiment.isAwake = false;
    expect(workers.at(-1).isAlive).toBe(false);
    experiment.isAwake = true;
  };
  await after(() => experiment.seek(7));
  expect((await after(nap)).phase).toBe("paused");
  expect((await script.result()).iterations).toBe(7);
  await after(() => experiment.finish());
  await after(nap);
  expect(ends).toHaveLength(2);
});

test("a rival is of the data and the model on show, also while the run plays", async () => {
  const { experiment, after } = frameLab({ compare: true, method: "paper", speed: 0.01, autoplay: true });
  const rival = async () => {
    await experiment.until(({ current, findings }) => current && findings.rival);
    return experiment.state.findings.rival;
  };
  const quiet = (await rival()).figures.degrees;
  experiment.change({ noise: 3 });
  expect((await rival()).figures.degrees).toBeGreaterThan(2.5 * quiet);
  pickModel(experiment, { model: "stiefel-tv" });
  await experiment.until(({ settings }) => settings.model === "stiefel-tv");
  expect((await rival()).model).toBe("stiefel-tikhonov");
  await after(() => experiment.pause());
});

test("Best λ lowers the error, and its curve ends with its data", async () => {
  const { experiment, after } = qrLab({ autoplay: true, lambda: 0.05, moduleSize: 5 });
  const before = figuresOf(await after()).wrongShare;
  searchLambda(experiment);
  await experiment.until(({ settings }) => settings.lambda !== 0.05);
  expect(figuresOf(await after()).wrongShare).toBeLessThan(before / 5);
  expect(experiment.state.findings.lambda.curve.length).toBeGreaterThan(10);
  experiment.change({ noise: 1 });
  expect(experiment.state.findings.lambda).toBeUndefined();
});

test("a ρ that is typed during Best ρ stands, and the search's second worker ends", async () => {
  const { experiment, after, workers } = frameLab({ preset: "steps", autoplay: true });
  await after();
  searchRho(experiment);
  await experiment.until(({ findings }) => findings.rho?.curve.length > 1);
  const { settings, findings } = await after(() => experiment.change({ rho: 7 }));
  expect([settings.rho, findings.rho, workers.filter(({ isAlive }) => isAlive).length]).toEqual([
    7,
    undefined,
    1,
  ]);
});

test("a race gives both methods' own step counts", async () => {
  const { experiment, after } = frameLab({ autoplay: true, rho: 2 });
  const fast = figuresOf(await after()).iterations;
  const paper = figuresOf(await after(() => experiment.change({ method: "paper" }))).iterations;
  race(experiment);
  await experiment.until(({ findings }) => findings.race?.paper?.at(-1)?.done);
  const { race: laps } = experiment.state.findings;
  expect([laps.fast.at(-1).iterations, laps.paper.at(-1).iterations]).toEqual([fast, paper]);
});

test("a worker that crashes is replaced, and the run goes on from its step", async () => {
  const { experiment, after, workers } = frameLab({ method: "paper" });
  await after(() => experiment.seek(5));
  workers[0].onerror({ message: "out of memory", preventDefault() {} });
  const state = await after(() => experiment.step());
  expect([figuresOf(state).iterations, workers.length]).toEqual([6, 2]);
  expect(state.notices.get("crash")).toContain("out of memory");
});

test("the gap is a share of F, however small F is", () => {
  expect(relativeGap({ objective: 0.02, lowerBound: 0.01 })).toBe(0.5);
});
