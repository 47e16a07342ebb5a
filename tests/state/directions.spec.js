// The pictures of directions, as the lab's state has them.
import { cores } from "../../www/elements/frames/directions/colours.js";
import { expect, figuresOf, frameLab, test } from "./support.js";

for (const [preset, status] of [
  ["hue", "certified"],
  ["chromaticity", "certified"],
  ["phase", "converged"],
])
  test(`${preset} is restored, and far better than its plain angle`, async () => {
    const { experiment, after } = frameLab({ preset });
    const state = await after(() => experiment.finish());
    const { degrees } = figuresOf(state);
    expect(figuresOf(state).status).toBe(status);
    expect(degrees).toBeLessThan(state.current.run.scene.signal.noisyDegrees / 4);
    expect(degrees).toBeLessThan(state.findings.plain.degrees / 3);

    experiment.change({ lambda: 0.01 });
    expect(experiment.state.findings.plain).toBeUndefined();
  });

for (const seed of [1, 2, 3])
  test(`the rings of the phase fall on its vortices, under the noise of seed ${seed}`, async () => {
    const { experiment, after } = frameLab({ preset: "phase", seed });
    const { run, snapshot } = (await after(() => experiment.finish())).current;
    const { graph, truth } = run.scene.signal;
    const { width } = graph;
    const angle = (node) => Math.atan2(truth[2 * node + 1], truth[2 * node]);
    const turn = (from, to) =>
      Math.atan2(Math.sin(angle(to) - angle(from)), Math.cos(angle(to) - angle(from)));
    const isVortex = (node) => {
      const loop = [node, node + 1, node + 1 + width, node + width];
      return Math.abs(loop.reduce((sum, from, at) => sum + turn(from, loop[(at + 1) % 4]), 0)) > 6;
    };
    const vortices = [...Array(width * (graph.height - 1)).keys()].filter(
      (node) => node % width < width - 1 && isVortex(node),
    );
    const rings = cores(snapshot.fields.relaxed, 2, width, snapshot.fields.loose);
    const apart = (a, b) =>
      Math.hypot((a % width) - (b % width), Math.floor(a / width) - Math.floor(b / width));
    expect([vortices.length, rings.length]).toEqual([6, 6]);
    for (const vortex of vortices)
      expect(Math.min(...rings.map((ring) => apart(ring, vortex)))).toBeLessThan(4);
  });
