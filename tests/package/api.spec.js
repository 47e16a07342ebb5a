import { readFileSync } from "node:fs";
// The built package in Node: its surface, and how it treats nonsense.
import { api, expect, test } from "../support.js";

const PROBLEM = {
  model: "binary-tv",
  graph: { kind: "path", length: 3 },
  d: 1,
  lambda: 0.4,
  data: new Float64Array([1, -0.3, 0.8]),
};
const PIXEL = { width: 1, height: 1, data: new Uint8Array(4) };
const FILE = new TextEncoder().encode("t,qw,qx,qy,qz\n0,1,0,0,0\n1,,,,\n5,1,0,0,0\n");

test("the public surface is this, and no more", async () => {
  const module = await api();
  expect(Object.keys(module)).toEqual([
    "Solver",
    "align",
    "clean",
    "compose",
    "denoise",
    "init",
    "joinParts",
    "readFrames",
    "scan",
    "scanAll",
    "writeFrames",
  ]);
  const solver = new module.Solver(PROBLEM);
  const scan = module.scan(module.compose(["a", "b", "c"]));
  const names = (object) => Object.getOwnPropertyNames(object).join(" ");
  expect(
    [
      module.Solver.prototype,
      solver.result(),
      solver.progress(),
      solver.iterates(),
      scan,
      scan.payloads[0],
      scan.symbol,
      module.readFrames(FILE),
    ].map(names),
  ).toEqual([
    "constructor step setLambda setRho progress iterates result free",
    "status iterations solution relaxed objective lowerBound looseNodes",
    "status done iterations objective lowerBound primalResidual dualResidual rho",
    "x u z",
    "payloads failures symbol",
    "channel bytes text part",
    "corners modules deblurred clean straightened",
    "graph d k data nodeWeights edgeWeights timeStep layout columnNames brokenLines lines unmeasured copyColumns description",
  ]);
});

test("stepping equals one call, and results outlive the solver", async () => {
  const { Solver, denoise } = await api();
  const solver = new Solver({ ...PROBLEM, data: [1, -0.3, 0.8] }, { method: "paper" });
  while (!solver.step());
  const answer = solver.result();
  solver.free();
  solver.free();
  expect(answer).toEqual(denoise(PROBLEM, { method: "paper", maxIterations: Number.POSITIVE_INFINITY }));
  expect([...answer.solution]).toEqual([1, 1, 1]);
  expect(() => solver.step()).toThrow("the solver is freed");
});

test("any typed array will do", async () => {
  const { denoise } = await api();
  for (const Type of [Float32Array, Int8Array])
    expect([...denoise({ ...PROBLEM, data: new Type([5, -5, 5]) }).solution]).toEqual([1, -1, 1]);
});

test("nonsense is refused by name, and the module stays usable", async () => {
  const { Solver, compose, denoise, readFrames, scan, writeFrames } = await api();
  const changed = (changes, options) => () => denoise({ ...PROBLEM, ...changes }, options);
  const detached = new Float64Array(3);
  structuredClone(detached, { transfer: [detached.buffer] });
  const refusals = [
    [() => denoise(), "problem is missing, but must be an object"],
    [changed({ model: "tv" }), 'model is "tv", but must be one of "binary-tv", "stiefel-tv", '],
    [changed({ lambda: "1" }), 'lambda is "1", but must be a number'],
    [changed({ lambda: Number.NaN }), "lambda is NaN, but must be a number from 0 to 1e30"],
    [changed({ d: 1.5 }), "d is 1.5, but must be a whole number"],
    [changed({ d: 2 ** 32 + 1 }), "d is 4294967297, but must be a whole number"],
    [changed({ model: "stiefel-tv", k: 2 }), "k is 2, but must be a whole number from 1 to d = 1"],
    [changed({ data: [1, null, 1] }), "data[1] is null, but must be a number"],
    [changed({ data: new BigInt64Array(3) }), "data is a BigInt64Array, but must be a Float64Array"],
    [changed({ data: detached }), "the length of data is 0, but must be 3"],
    [changed({ data: new Array(2 ** 31) }), "the length of data is 2147483648, but must be at most"],
    [changed({ nodeWeights: [1, 1, -1] }), "nodeWeights[2] is -1"],
    [changed({ graph: null }), "graph is null, but must be an object"],
    [changed({ graph: { kind: "tree" } }), 'graph.kind is "tree", but must be "path", "grid" or "edges"'],
    [
      changed({ graph: { kind: "grid", width: 65536, height: 65536 } }),
      "graph.width × graph.height is 65536 × 65536",
    ],
    [
      changed({ graph: { kind: "path", length: 2 ** 24 }, d: 256 }),
      "nodes × d × k is 4294967296, but must be at most",
    ],
    [
      changed({
        graph: {
          kind: "edges",
          nodes: 3,
          edges: [
            [0, 1],
            [-1, 2],
          ],
        },
      }),
      "graph.edges[1] is [-1,2], but must be two nodes",
    ],
    [
      changed({ graph: { kind: "edges", nodes: 3, edges: [[0, 3]] } }),
      "graph.edges[0] is [0, 3], but must be two nodes from 0 to 2",
    ],
    [changed({}, "fast"), 'options is "fast", but must be an object'],
    [changed({}, { method: "slow" }), 'method is "slow", but must be "fast" or "paper"'],
    [changed({}, { rho: -1 }), "rho is -1, but must be a number from 1e-30 to 1e30"],
    [changed({}, { maxIterations: -1 }), "maxIterations is -1, but must be a whole number"],
    [() => new Solver(PROBLEM).step(0.5), "count is 0.5, but must be a whole number"],
    [() => new Solver(PROBLEM).setRho(Number.POSITIVE_INFINITY), "rho is inf"],
    [() => compose(["a", "b"]), "but must be three messages"],
    [() => compose(["a", 2, "c"]), "messages[1] is 2, but must be a string or a Uint8Array"],
    [() => compose(["a", "b", "c".repeat(5000)]), "the blue message is 5000 bytes long"],
    [() => compose(["a", "b", "c"], { moduleSize: 1000 }), "but must be at most 128 megapixels"],
    [() => scan({ ...PIXEL, width: 2 }), "the length of data is 4, but must be 8"],
    [() => scan({ ...PIXEL, data: [0, 0, 0, 0] }), "but must be a Uint8Array"],
    [() => scan(PIXEL, { corners: [[0, 0]] }), "corners is [[0,0]], but must be four points"],
    [() => readFrames("t,qw"), 'bytes is "t,qw", but must be a Uint8Array'],
    [
      () => readFrames(FILE, { layout: { content: "quaternion", columns: [1, 2, 3, 9] } }),
      "an entry of layout.columns is 9, but must be a whole number from 0 to 4",
    ],
    [() => writeFrames(FILE, [1]), "the length of solution is 1, but must be 27"],
  ];
  for (const [call, message] of refusals) expect(call, message).toThrow(message);
  expect(denoise(PROBLEM).status).toBe("certified");
});

test("before init, and after one that failed, the message says what to do", async () => {
  const fresh = await import(`${new URL("../../dist/index.js", import.meta.url)}?fresh`);
  await expect(fresh.init("/absent.wasm")).rejects.toThrow("init could not load the WebAssembly module");
  expect(() => fresh.denoise(PROBLEM)).toThrow("await init() first");
  await fresh.init();
  expect(fresh.denoise(PROBLEM).status).toBe("certified");
});

test("clean reports its choices, takes overrides, and names what is wrong with them", async () => {
  const { clean, denoise } = await api();
  const angle = (row) => row / 40 + 0.01 * Math.sin(row * row) + (row === 30 ? 2 : 0);
  const data = Array.from({ length: 100 }, (_, row) => [Math.cos(angle(row)), Math.sin(angle(row))]).flat();
  const frames = { graph: { kind: "path", length: 100 }, d: 2, data };
  const cleaned = clean(frames);
  expect(cleaned).toMatchObject({
    model: "stiefel-spline",
    status: "certified",
    outliers: Uint32Array.of(30),
  });
  expect(Math.atan2(cleaned.solution[61], cleaned.solution[60])).toBeCloseTo(0.75, 1);
  expect(denoise({ ...frames, ...cleaned }).objective).toBeCloseTo(cleaned.objective, 5);
  expect(clean(frames, { model: "stiefel-tv", lambda: 0.1, outliers: [] })).toMatchObject({
    model: "stiefel-tv",
    lambda: 0.1,
    outliers: new Uint32Array(),
  });
  for (const [options, cause] of [
    [{ outliers: [100] }, "outliers"],
    [{ steps: [-1] }, "steps"],
    [{ lambda: "big" }, "lambda"],
    [{ model: "median" }, "model"],
  ])
    expect(() => clean(frames, options)).toThrow(cause);
});

test("a stored map opens whole, and what is wrong with a map is named", async () => {
  const { clean, readFrames } = await api();
  const frames = readFrames(readFileSync(new URL("../fixtures/cleaned-map.ctf", import.meta.url)));
  expect(frames).toMatchObject({
    graph: { width: 3, height: 3 },
    map: { phaseOf: new Uint8Array(9).fill(1), steps: [0.5, 0.5] },
  });
  expect(frames.data[44]).toBeCloseTo(Math.cos(Math.PI / 9), 3);
  for (const [map, options, cause] of [
    [{ phaseOf: new Uint8Array(2) }, {}, "map.phaseOf"],
    [{ phases: [{ name: "", laueClass: 12, twofoldAxis: 0 }] }, {}, "laueClass"],
    [{}, { boundaryAngle: 90 }, "boundaryAngle"],
    [{}, { model: "stiefel-spline" }, "left out for a map"],
  ])
    expect(() => clean({ ...frames, map: { ...frames.map, ...map } }, options)).toThrow(cause);
});

test("align turns each basis to agree with its neighbour's, and refuses what is no frames", async () => {
  const { align } = await api();
  const planes = {
    graph: { kind: "path", length: 2 },
    d: 3,
    k: 2,
    data: [1, 0, 0, 0, 1, 0, 0, -1, 0, 1, 0, 0],
  };
  expect([...align(planes)].map((entry) => Math.round(1e9 * entry) / 1e9 + 0)).toEqual([
    1, 0, 0, 0, 1, 0, 1, 0, 0, 0, 1, 0,
  ]);
  expect(() => align({ ...planes, k: 4 })).toThrow("k is 4");
});

test("an answer carries its flows and their edges if it is asked to", async () => {
  const { denoise, Solver } = await api();
  const problem = {
    model: "binary-tv",
    graph: { kind: "path", length: 3 },
    d: 1,
    lambda: 0.5,
    data: [2, -0.3, -2],
  };
  const solver = new Solver(problem, { dual: true });
  solver.step(1000);
  for (const { dual, edges, lowerBound } of [denoise(problem, { dual: true }), solver.result()]) {
    const excess = [...problem.data];
    edges.forEach(([tail, head], edge) => {
      expect(Math.abs(dual[edge])).toBeLessThanOrEqual(0.5);
      excess[tail] -= dual[edge];
      excess[head] += dual[edge];
    });
    // The best signs are 1, −1, −1.
    expect(excess.reduce((bound, each) => bound - Math.abs(each), (3 + 8.09) / 2)).toBeCloseTo(2.245, 9);
    expect(lowerBound).toBeCloseTo(2.245, 9);
  }
  expect(denoise(problem)).not.toHaveProperty("dual");
  expect(() => denoise(problem, { dual: "yes" })).toThrow(/dual.*true or false/);
});
