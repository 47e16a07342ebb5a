import { api, done, expect, setNumber, test } from "../support.js";

const FRAMES = {
  graph: { kind: "path", length: 4 },
  d: 2,
  k: 1,
  data: [1, 0.1, 0.7, 0.9, -0.2, 1, 0.9, 0.3],
  edgeWeights: [1, 2, 0.5],
};
const BELOW_THE_FOLD = '<div style="height: 3000px"></div>';

/** Typed arrays as plain ones, which pass between the page and the test. */
const plain = (value) =>
  JSON.parse(JSON.stringify(value, (_, part) => (ArrayBuffer.isView(part) ? [...part] : part)));
const read = async (lab, what) => plain(await lab.evaluate((element, what) => element[what](), what));

for (const [model, method] of [
  ["stiefel-tv", "paper"],
  ["stiefel-tikhonov", "paper"],
  ["stiefel-tikhonov", "fast"],
]) {
  test(`a script steps ${model} (${method}) on its own arrays exactly as a Solver does`, async ({
    page,
    embed,
  }) => {
    const lab = await embed(
      `${BELOW_THE_FOLD}<frame-denoiser model="${model}" method="${method}" lambda="0.4" rho="2"></frame-denoiser>`,
    );
    await lab.evaluate((element, data) => {
      globalThis.steps = [];
      addEventListener("denoiser-step", ({ detail }) => steps.push(detail));
      element.data = data;
    }, FRAMES);
    const { Solver } = await api();
    const solverFor = (lambda) =>
      new Solver({ ...FRAMES, model, lambda }, method === "paper" ? { method, rho: 2 } : {});
    const solver = solverFor(0.4);
    const seen = [];
    for (let step = 1; step <= 4; step++) {
      if (step === 3) {
        solver.setLambda(0.9);
        await lab.evaluate((element) => element.setAttribute("lambda", "0.9"));
      }
      solver.step();
      await lab.evaluate((element) => element.step());
      seen.push(plain(solver.iterates()));
      expect(await read(lab, "iterates")).toEqual(seen.at(-1));
      expect(await read(lab, "result")).toEqual(plain(solver.result()));
      expect(await page.evaluate(() => steps.at(-1))).toEqual(solver.progress());
    }
    expect(await page.evaluate(() => steps.map(({ iterations }) => iterations))).toEqual([0, 1, 2, 3, 4]);
    await lab.getByLabel("Timeline").fill("3");
    expect(await read(lab, "iterates")).toEqual(seen[2]);
    // The steps before the change belong to another λ, so the timeline shows those of the present one.
    const afresh = solverFor(0.9);
    afresh.step();
    await lab.getByLabel("Timeline").fill("1");
    expect(await read(lab, "iterates")).toEqual(plain(afresh.iterates()));
  });
}

test("play, pause, step and reset need not be awaited, and a listener can stop at a step", async ({
  page,
  embed,
}) => {
  const lab = await embed('<qr-denoiser method="paper" rho="16" module-size="3"></qr-denoiser>');
  const states = await lab.evaluate(async (element) => {
    const state = async () => [element.paused, (await element.result()).iterations];
    const states = [];
    element.step();
    element.step();
    states.push(await state());
    await new Promise((resolve) => {
      element.addEventListener(
        "denoiser-step",
        ({ detail }) => detail.iterations === 5 && resolve(element.pause()),
      );
      element.play().then(() => states.push(element.paused));
    });
    states.push(await state());
    element.reset();
    states.push(await state());
    element.play();
    await element.pause();
    return [...states, element.paused];
  });
  expect(states).toEqual([[true, 2], false, [true, 5], [true, 0], true]);
  await expect(lab.getByRole("button", { name: "Play" })).toBeVisible();
  expect(await page.evaluate(() => finished)).toEqual([]);
});

test("an ImageData is solved pixel for pixel, and null brings the generator back", async ({
  page,
  embed,
}) => {
  const { compose, denoise } = await api();
  const lab = await embed('<qr-denoiser autoplay lambda="0.3"></qr-denoiser>');
  await done(page);
  const { width, height, data } = compose(["a", "b", "c"], { moduleSize: 3 });
  const give = (element, [bytes, width]) => {
    element.data = new ImageData(Uint8ClampedArray.from(bytes), width);
  };
  await done(page, () => lab.evaluate(give, [[...data], width]), { texts: ["a", "b", "c"] });
  const field = [...data].filter((_, at) => at % 4 < 3).map((byte) => byte / 127.5 - 1);
  const expected = denoise({
    model: "binary-tv",
    graph: { kind: "grid", width, height },
    d: 3,
    lambda: 0.3,
    data: field,
  });
  expect((await read(lab, "result")).objective).toBeCloseTo(expected.objective, 6);
  await expect(lab).toHaveJSProperty("hasOwnData", true);
  const { texts } = await done(page, () =>
    lab.evaluate((element) => Object.assign(element, { data: null }).id),
  );
  expect(texts[0]).toContain("Relax");
  await expect(lab).toHaveJSProperty("noise", 0.8);
});

test("a run's end is not announced once a script has given the lab other data", async ({ embed }) => {
  const lab = await embed('<qr-denoiser panels="iterate"></qr-denoiser>');
  const { width, data } = (await api()).compose(["a", "b", "c"], { moduleSize: 3 });
  const firstTexts = await lab.evaluate(
    (element, [bytes, width]) =>
      new Promise((resolve) => {
        // The event waits for the worker to read the restored code, and the new data come in just then.
        const { postMessage } = Worker.prototype;
        Worker.prototype.postMessage = function (request) {
          postMessage.call(this, request);
          if (!Object.values(request).includes("read") || element.hasOwnData) return;
          element.data = new ImageData(Uint8ClampedArray.from(bytes), width);
          element.play();
        };
        element.addEventListener("denoiser-done", ({ detail }) =>
          resolve(detail.payloads.map(({ text }) => text)),
        );
        element.play();
      }),
    [[...data], width],
  );
  expect(firstTexts).toEqual(["a", "b", "c"]);
});

test("bad data are refused with their cause, and the earlier data stay", async ({ embed }) => {
  const lab = await embed("<frame-denoiser></frame-denoiser>");
  const outcomes = await lab.evaluate(async (element, frames) => {
    const outcome = async (data) => {
      try {
        element.data = data;
        return (await element.result()).solution.length;
      } catch ({ message }) {
        return message;
      }
    };
    const outcomes = [
      await outcome(frames),
      await outcome([1, 2]),
      await outcome({ ...frames, data: [1, 0] }),
    ];
    return [...outcomes, (await element.result()).solution.length, element.data === frames];
  }, FRAMES);
  expect(outcomes).toEqual([
    8,
    expect.stringContaining("graph, d, k and data"),
    expect.stringMatching(/data.* 2.* 8/),
    8,
    true,
  ]);
  await expect(lab.getByRole("alert")).toContainText("data");
});

test("an empty number or choice means the default, and empty text stays text", async ({ embed }) => {
  const lab = await embed('<qr-denoiser lambda="2" level="H" seed="7" rho=""></qr-denoiser>');
  await lab.evaluate(
    (element) => Object.assign(element, { lambda: "", level: "", seed: undefined, red: "" }).id,
  );
  expect(await lab.evaluate(({ settings }) => settings)).toMatchObject({
    lambda: "0.7",
    level: "M",
    seed: "1",
    rho: "5",
    red: "",
  });
  await setNumber(lab, "Noise σ", "");
  await expect(lab.getByRole("spinbutton", { name: "Noise σ" })).toHaveValue("0.8");
  await expect(lab.locator(".notice")).toHaveCount(0);
});
