import { done, expect, openLab, pick, pixels, press, setNumber, test } from "../support.js";

const numbers = async (lab) =>
  (await lab.locator(".algorithm .numbers").allInnerTexts()).map((text) =>
    text.replaceAll("−", "-").split(" ").map(Number),
  );
const near = (values) => values.map((value) => expect.closeTo(value, 1.5));

for (const [tag, name] of [
  ["qr-denoiser", "Algorithm 1"],
  ["frame-denoiser", "Algorithm 3"],
]) {
  test(`the main page opens on ${name}, which grows from zero over many steps`, async ({ page, serve }) => {
    await page.goto(await serve());
    const lab = page.locator(tag);
    await openLab(lab);
    await lab.scrollIntoViewIfNeeded();
    await done(page, undefined, { tag, status: "certified" });
    expect(page.workers().length).toBeGreaterThan(0);
    expect(Number(await lab.getByLabel("Timeline").getAttribute("max"))).toBeGreaterThanOrEqual(15);
    const lengths = [];
    for (const step of [0, 1, 2, 3]) {
      await press(lab, step === 0 ? "Reset" : "Step");
      await expect(lab.locator(".algorithm strong")).toHaveText(`${name}, step ${step}`);
      lengths.push(Math.hypot(...(await numbers(lab))[1]));
    }
    expect(lengths).toEqual([...new Set(lengths)].sort((a, b) => a - b));
    expect([lengths[0], lengths[3] < 0.5]).toEqual([0, true]);
  });
}

test("each line changes one variable, to what its formula gives", async ({ embed }) => {
  const lab = await embed(
    '<qr-denoiser method="paper" rho="0.5" module-size="4" noise="0.2" lambda="0.1"></qr-denoiser>',
  );
  const line = async (title) => {
    await press(lab, "Next line");
    await expect(lab.locator(".algorithm strong")).toHaveText(`Algorithm 1, ${title}`);
    return [...(await numbers(lab)), await pixels(lab.locator(".iterate canvas"))];
  };
  await expect(lab.locator(".verdict")).toContainText("Step 0:");
  const [zero, grey] = [[0, 0, 0], await pixels(lab.locator(".iterate canvas"))];
  const [x, ...rest] = await line("step 1, line 1");
  expect(rest).toEqual([zero, zero, grey]);
  const u = x.map(Math.sign);
  expect(await line("step 1, line 2")).toEqual([x, u, zero, expect.not.stringContaining(grey)]);
  const z = near(x.map((value, at) => value - u[at]));
  expect((await line("step 1")).slice(0, 3)).toEqual([x, u, z]);
  expect((await line("step 2, line 1")).slice(0, 3)).toEqual([near(u.map((value) => 2 * value)), u, z]);
  await press(lab, "Step");
  await expect(lab.locator(".algorithm strong")).toHaveText("Algorithm 1, step 2");
  await lab.locator(".iterate .frame").hover({ position: { x: 1, y: 1 } });
  await expect(lab.locator(".algorithm figcaption")).toHaveText("pixel 0, 0");
});

test("a new ρ runs from zero over the last run's curve, and Best ρ takes fewer steps", async ({
  page,
  embed,
}) => {
  const lab = await embed('<frame-denoiser autoplay preset="steps" speed="100"></frame-denoiser>');
  const papers = await done(page);
  const other = await done(page, () => setNumber(lab, "Penalty ρ", 3));
  const tags = () => lab.locator(".gap").evaluate(({ chart }) => chart.series.map(({ tag }) => tag));
  expect(await tags()).toEqual(["ρ = 0.5", undefined]);
  const best = await done(page, () => press(lab, "Best ρ"), { status: "certified" });
  expect(best.iterations).toBeLessThan(Math.min(papers.iterations, other.iterations));
  const sweep = await lab.locator(".group:has(.models) denoiser-plot").evaluate(({ chart }) => chart);
  expect(sweep.marks).toEqual({ paper: 0.5, best: await lab.evaluate(({ rho }) => rho) });
  const [steps, cutOff] = sweep.series.map(({ values }) => values.filter(Number.isFinite));
  expect(Math.min(...steps)).toBe(best.iterations);
  expect(sweep.series[1].label).toBe("more than");
  expect(Math.min(...cutOff)).toBeGreaterThan(2 * best.iterations);
  await done(page, () => pick(lab, "Directions"));
  expect(await tags()).toEqual([undefined]);
});

test("a race gives both methods' own step counts", async ({ page, embed }) => {
  const lab = await embed('<frame-denoiser autoplay speed="100" rho="2"></frame-denoiser>');
  const fast = await done(page);
  const paper = await done(page, () => lab.getByLabel("Method").selectOption("paper"));
  await press(lab, "Race");
  await expect(lab.locator(".race > .legend li")).toHaveText([
    new RegExp(`^Algorithm 3: [\\d.]+ ms, ${paper.iterations} steps$`),
    new RegExp(`^Fast method: [\\d.]+ ms, ${fast.iterations} steps$`),
  ]);
});

test("on a phone the picture, its three sliders and the verdict fit on one screen", async ({
  page,
  embed,
}) => {
  await page.setViewportSize({ width: 360, height: 640 });
  const lab = await embed("<qr-denoiser autoplay></qr-denoiser>", { staysClosed: true });
  await done(page);
  for (const name of ["Noise σ", "Smoothing λ", "Penalty ρ"])
    await expect(lab.getByRole("slider", { name })).toBeInViewport({ ratio: 1 });
  for (const part of [".iterate", ".transport", ".verdict"]) await expect(lab.locator(part)).toBeInViewport();
});

test("the lesson's formulas use the font that it ships", async ({ page, serve }) => {
  await page.goto(`${await serve()}/lesson.html`);
  await page.evaluate(() => document.fonts.ready);
  const session = await page.context().newCDPSession(page);
  await session.send("DOM.enable");
  await session.send("CSS.enable");
  const { root } = await session.send("DOM.getDocument");
  const { nodeIds } = await session.send("DOM.querySelectorAll", {
    nodeId: root.nodeId,
    selector: "mi, mo, mn",
  });
  const used = await Promise.all(
    nodeIds.map((nodeId) => session.send("CSS.getPlatformFontsForNode", { nodeId })),
  );
  expect(new Set(used.flatMap(({ fonts }) => fonts.map(({ isCustomFont }) => isCustomFont)))).toEqual(
    new Set([true]),
  );
});
