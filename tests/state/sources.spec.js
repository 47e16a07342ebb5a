import { pickModel } from "../../www/state/frames/rules.js";
import { readerOf } from "../../www/state/frames/sources.js";
import { api, expect, figuresOf, frameLab, test, yacht } from "./support.js";

const reviewOf = ({ findings, current }) => (findings.overruled ?? current.snapshot.fields).review;
const changeOf = (state, kind) => reviewOf(state).changes.find((change) => change.kind === kind);

async function labWithLog() {
  const lab = frameLab();
  return { ...lab, cleaned: await lab.after(() => lab.experiment.open(yacht())) };
}

test("the lab's result and its picture are those of clean, also in a long gap", async () => {
  const { script, cleaned } = await labWithLog();
  const { clean, readFrames } = await api();
  const expected = clean(readFrames(await yacht().arrayBuffer()));
  const furthest = (field) => Math.max(...expected.solution.map((value, at) => Math.abs(value - field[at])));
  expect(furthest((await script.result()).solution)).toBeLessThan(1e-4);
  expect(furthest(cleaned.current.snapshot.fields.relaxed)).toBeLessThan(1e-3);
  expect(reviewOf(cleaned).summary).toBe(expected.summary);
});

test("the spiky preset loses its spikes and its flips on every seed, though they are a tenth of its rows", async () => {
  const { experiment, script, after } = frameLab({ preset: "spikes", autoplay: true });
  for (let seed = 1; seed <= 20; seed++) {
    await after(() => experiment.change({ seed }));
    const { truth } = experiment.state.current.run.scene.job;
    const { solution } = await script.result();
    expect(
      Math.max(...solution.map((value, at) => Math.abs(value - truth[at]))),
      `seed ${seed}`,
    ).toBeLessThan(0.15);
  }
});

test("the summary follows what is overruled, and calls nothing a spike if none were sought", async () => {
  const { experiment, after, cleaned } = await labWithLog();
  expect(reviewOf(cleaned).summary).toMatch(/Removed 1 spike .*kept 2 sudden steps/);
  const dropped = await after(() => experiment.note({ overruled: [changeOf(cleaned, "doubt")] }));
  expect(reviewOf(dropped).summary).toContain("Removed 31 spikes");
  expect(reviewOf(dropped).summary).not.toMatch(/sudden step|doubt/);
  experiment.note({ overruled: [] });
  expect(reviewOf(await after(() => experiment.change({ clean: false }))).summary).toMatch(
    /^Trusted every row/,
  );
});

test("what was overruled outlasts another model, another reading and a preset, but not its file", async () => {
  const { experiment, after, cleaned } = await labWithLog();
  const notes = { overruled: [changeOf(cleaned, "spike")], rewritesCopies: false };
  experiment.note(notes);
  pickModel(experiment, { model: "stiefel-tikhonov" });
  await experiment.until(({ settings }) => settings.model === "stiefel-tikhonov");
  const { file, signal } = cleaned.source;
  await after(() =>
    experiment.open(
      file,
      readerOf(file, { layout: () => ({ ...signal.layout, time: null }), state: experiment.state }),
    ),
  );
  const { lambda } = experiment.state.settings;

  const aside = await after(() => experiment.startWith({ preset: "directions" }));
  expect([aside.source, aside.shelved, aside.notes.overruled]).toEqual([undefined, "yacht.csv", []]);
  const back = await after(() => experiment.unshelve());
  expect(back).toMatchObject({ notes, settings: { model: "stiefel-tikhonov", lambda } });
  expect(reviewOf(back).moved[50]).toBe(0);

  experiment.note({ window: [10, 30] });
  experiment.report("save", "something about this file");
  const next = await after(() => experiment.open(yacht("next.csv")));
  expect([next.notes, next.notices.size]).toEqual([experiment.rules.blankNotes, 0]);
});

test("a link has the generator's settings, and none of the file's", async () => {
  const { experiment, cleaned } = await labWithLog();
  experiment.change({ lambda: 12345 });
  expect(cleaned.settings).toMatchObject({ model: "stiefel-spline", clean: true });
  expect(experiment.generatorSettings).toMatchObject({ model: "stiefel-tikhonov", lambda: 10, clean: false });
});

test("directions of any length have moved by their angle", async () => {
  const { framesToJson } = await import("../../www/generated/bindings.js");
  const { experiment, after } = frameLab();
  await after();
  const data = Array.from({ length: 40 }, (_, at) => [
    480 * Math.cos(at / 50),
    480 * Math.sin(at / 50),
  ]).flat();
  const json = framesToJson({
    model: "stiefel-tv",
    lambda: 0,
    graph: { kind: "path", length: 40 },
    d: 2,
    data,
  });
  expect(
    Math.max(...reviewOf(await after(() => experiment.open(new File([json], "long.json")))).moved),
  ).toBeLessThan(0.1);
});

test("a src that stalls gives way to a preset, and can be stopped", async () => {
  const signals = [];
  const fetchFile = (_, signal) => new Promise(() => signals.push(signal));
  for (const leave of [
    (experiment) => experiment.startWith({ preset: "directions" }),
    (experiment) => experiment.stopIntake(),
  ]) {
    const { experiment, after } = frameLab({ src: "slow.csv", autoplay: true }, { fetchFile });
    await expect.poll(() => signals.at(-1)?.aborted).toBe(false);
    const state = await after(() => leave(experiment));
    expect([state.phase, state.settings.src, signals.at(-1).aborted]).toEqual(["ended", null, true]);
  }
});

test("an ambiguous src that was left is not asked about again", async () => {
  let fetches = 0;
  const fetchFile = async () => new File([`0,0,0,1\n0,0,0.1,0.995\n`], `which-${++fetches}.csv`);
  const { experiment, after } = frameLab({ src: "which.csv" }, { fetchFile });
  expect((await after()).intake.kind).toBe("question");
  experiment.stopIntake();
  expect([(await after(() => experiment.change({ noise: 9 }))).intake, fetches]).toEqual([undefined, 1]);
});

test("a file that never finishes reading is stopped, and the last one is still there", async () => {
  let holds = false;
  const { experiment, script, after } = frameLab(
    {},
    { delay: ({ name }) => (holds && name === "watchedPlan" ? undefined : 0) },
  );
  const { objective } = figuresOf(await after(() => experiment.open(yacht())));
  holds = true;
  experiment.open(yacht("endless.csv"));
  await new Promise((resolve) => setTimeout(resolve, 50));
  expect((await after(() => experiment.stopIntake())).source.name).toBe("yacht.csv");
  expect((await script.result()).objective).toBe(objective);
});

test("a page's src is solved as it stands unless it asks for cleaning, and leaves no settings behind", async () => {
  const { experiment, after } = frameLab(
    { src: "a.csv", compare: true, autoplay: true },
    { fetchFile: async (name) => yacht(name) },
  );
  expect((await after()).settings).toMatchObject({
    model: "stiefel-tikhonov",
    lambda: 0.5,
    compareLambda: 0.02,
    clean: false,
  });
  const change = (changes) =>
    after(() => Object.entries(changes).forEach(([key, value]) => void experiment.change({ [key]: value })));
  expect((await change({ compare: false, clean: true, lambda: 3, src: "b.csv" })).settings).toMatchObject({
    model: "stiefel-spline",
    lambda: 3,
  });
  const { settings, notices } = await change({ clean: false, preset: "field" });
  expect([settings.model, settings.lambda, notices.size]).toEqual(["stiefel-tikhonov", 3, 0]);
});
