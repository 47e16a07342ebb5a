// Whatever is done in whatever order, and however late the worker answers, a verdict is about the settings on show.
import * as core from "../../www/generated/bindings.js";
import { pickModel } from "../../www/state/frames/rules.js";
import { readerOfArrays } from "../../www/state/frames/sources.js";
import { searchLambda } from "../../www/state/searches.js";
import { api, expect, frameLab, qrLab, seeded, test, yacht } from "./support.js";

const SEEDS = Number(process.env.PROPTEST_CASES ?? 6);
const ACTIONS = 120;
/** A busy machine shows fewer steps between the actions, so the actions go on until this many have been shown. */
const CLAIMS = 30;
const ARRAYS = {
  graph: { kind: "path", length: 5 },
  d: 2,
  k: 1,
  data: [1, 0, 0.6, 0.8, 0, 1, 1, 0.2, 0.9, -0.3],
};

function commonActions(experiment, random, pick) {
  return [
    () => experiment.play(),
    () => experiment.pause(),
    () => experiment.step(),
    () => experiment.stepLine(),
    () => experiment.reset(),
    () => experiment.seek(Math.floor(random() * 12)),
    () => experiment.change({ lambda: pick([0.1, 0.4, 2]) }),
    () => experiment.change({ rho: pick([0.5, 2, 8]) }),
    () => experiment.change({ method: pick(["fast", "paper"]) }),
    () => experiment.change({ seed: pick([1, 2, 3]) }),
    () => searchLambda(experiment),
    () => {
      experiment.isAwake = false;
      experiment.isAwake = true;
    },
  ];
}

/** Each lab's actions, and the problem that its settings mean, made here without the lab's own code. */
const LABS = {
  frames: {
    start: (options) => frameLab({ preset: "directions", autoplay: true }, options),
    actions: (experiment, pick) => [
      () => experiment.change({ noise: pick([3, 50]) }),
      () => experiment.change({ compare: pick([true, false]) }),
      () => pickModel(experiment, { model: pick(["stiefel-tv", "stiefel-tikhonov"]) }),
      () => experiment.startWith({ preset: pick(["directions", "steps"]) }),
      () => experiment.take({ kind: "data", name: "data", given: ARRAYS, read: readerOfArrays(ARRAYS) }),
      () => experiment.open(new File(["not a log"], "broken.csv")),
      () => {
        experiment.open(yacht());
        setImmediate(() => experiment.stopIntake());
      },
      () => experiment.unshelve(),
      () => experiment.close(),
    ],
    problem: ({ preset, noise, seed, model }, source) => ({
      ...(source ? ARRAYS : core.noisySignal(preset, noise, seed)),
      model,
    }),
  },
  qr: {
    start: (options) => qrLab({ moduleSize: 1, autoplay: true }, options),
    actions: (experiment, pick) => [
      () => experiment.change({ noise: pick([0.2, 0.6]) }),
      () => experiment.change({ red: pick(["a", "another", "x".repeat(3000)]) }),
    ],
    problem({ red, green, blue, noise, seed }) {
      const picture = core.compose([red, green, blue], { moduleSize: 1 });
      const graph = { kind: "grid", width: picture.width, height: picture.height };
      return { model: "binary-tv", graph, d: 3, data: core.noisyField(picture, noise, 0, seed) };
    },
  },
};

for (const [name, { start, actions, problem }] of Object.entries(LABS))
  for (let seed = 1; seed <= SEEDS; seed++)
    test(`the ${name} lab agrees with the API's solver after random actions, seed ${seed}`, async () => {
      const { Solver, denoise } = await api();
      const random = seeded(seed);
      const pick = (choices) => choices[Math.floor(random() * choices.length)];
      const claims = new Map();
      // The stand-in file is cancelled before it can be read, since its requests are always slow.
      const delay = ({ name }) => (name === "openFrames" ? 4 : pick([0, 0, 0, 1, 4]));
      const changed = (state) =>
        state.current &&
        claims.set(
          JSON.stringify([
            state.settings,
            state.source?.kind,
            state.current.run.route,
            state.current.snapshot.figures,
            !!state.findings.rival,
          ]),
          state,
        );
      const { experiment, after } = start({ delay, changed });
      const all = [...commonActions(experiment, random, pick), ...actions(experiment, pick)];
      for (let count = 0; count < ACTIONS || (claims.size <= CLAIMS && count < 20 * ACTIONS); count++) {
        pick(all)();
        const ms = pick([0, 1, 5, 25]);
        if (ms) await new Promise((resolve) => setTimeout(resolve, ms));
      }
      experiment.ask("lambda", []);
      experiment.change(name === "qr" ? { red: "a", method: "fast" } : { method: "fast" });
      expect((await after(() => experiment.finish())).phase).toBe("ended");
      experiment.isAwake = false;

      expect(claims.size).toBeGreaterThan(CLAIMS);
      for (const { settings, source, current, findings } of claims.values()) {
        const { figures } = current.snapshot;
        const usesRho = name === "qr" || settings.method === "paper";
        const [first, ...later] = current.run.route;
        expect(current.run.route.at(-1)).toMatchObject({
          lambda: settings.lambda,
          rho: usesRho ? settings.rho : undefined,
        });
        const solver = new Solver(
          { ...problem(settings, source), lambda: first.lambda },
          { method: settings.method, rho: first.rho },
        );
        let before = first;
        for (const leg of later) {
          solver.step(leg.from - before.from);
          if (leg.lambda !== before.lambda) solver.setLambda(leg.lambda);
          if (leg.rho !== before.rho) solver.setRho(leg.rho);
          before = leg;
        }
        solver.step(figures.iterations - before.from);
        const { status, iterations, objective, lowerBound } = solver.progress();
        solver.free();
        expect(figures).toMatchObject({ status, iterations, objective, lowerBound });
        if (!findings.rival) continue;
        const rival = {
          ...problem(settings, source),
          model: settings.compareModel,
          lambda: settings.compareLambda,
        };
        expect(findings.rival.figures.objective).toBe(denoise(rival, { maxIterations: 3000 }).objective);
      }
    });
