// Each test does what a "Try this" of the lesson asks, and checks what its answer claims.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { api, done, expect, press, root, setNumber, test } from "../support.js";

const figure = (page, name) => page.locator(`denoiser-figure[name="${name}"]`);
const caption = (figure) => figure.getByRole("status");
const toEnd = (figure) => figure.getByLabel("Timeline").press("End");
const numbersIn = async (locator) =>
  (await locator.innerText())
    .replaceAll("−", "-")
    .replace(/(?<=\d),(?=\d)/g, "")
    .match(/-?\d+(\.\d+)?/g)
    .map(Number);

async function nudge(figure, name, key, times) {
  for (let time = 0; time < times; time++) await figure.getByRole("slider", { name }).press(key);
}

/** Shows a lab, and waits for the end of its run. */
async function finishedLab(page, id) {
  const lab = page.locator(`#${id}`);
  await lab.evaluate(({ classList }) => classList.add("wanted"));
  await lab.scrollIntoViewIfNeeded();
  await done(page, undefined, { id });
  return lab;
}

async function wrongPercent(lab) {
  return Number((await lab.locator(".verdict").innerText()).match(/([\d.]+)% of the pixels/)?.[1] ?? 0);
}

// A lab sleeps while it is hidden, and the lesson's own script would finish all the others for printing. So each test shows
// only the lab that it is about, and only the exercise gets that script.
test.beforeEach(async ({ page, serve }, { title }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  const hiding =
    "qr-denoiser:not(.wanted, #exercise-lab), frame-denoiser:not(.wanted) { display: none !important }";
  const pages = title.includes("exercise") ? {} : { "/lesson.js": "" };
  pages["/lesson.css"] = readFileSync(join(root, "dist", "lesson.css")) + hiding;
  await page.goto(`${await serve({ pages })}/lesson.html`);
});

test("without smoothing, 28% of the pixels are wrong", async ({ page }) => {
  const lab = await finishedLab(page, "first-lab");
  await expect(lab).toHaveJSProperty("noise", 0.8);
  await done(page, () => setNumber(lab, "Smoothing λ", 0), { id: "first-lab" });
  expect(Math.abs((await wrongPercent(lab)) - 28.5)).toBeLessThan(1);
  expect(await lab.evaluate(async (element) => (await element.result()).solution.length)).toBe(147_852);
});

test("two pixels: the linear term leaves no gap, and its minimum jumps at λ = 0.3", async ({ page }) => {
  const square = figure(page, "two-pixels");
  await expect(caption(square)).toContainText("(0.70, −0.10) is not a corner");
  await press(square, "Linear");
  for (const [lambda, corner] of [
    [0.29, "(1, −1)"],
    [0.31, "(1, 1)"],
  ]) {
    await setNumber(square, "Smoothing λ", lambda);
    await expect(caption(square)).toContainText(`is the corner ${corner}`);
    await expect(square.locator("svg").first()).toContainText(`F = ${(0.25 + 2 * lambda).toFixed(2)}`);
    await expect(square.locator("svg").first()).toContainText("F = 0.85");
  }
  for (const key of ["ArrowLeft", "ArrowLeft", "ArrowUp", "ArrowLeft", "ArrowUp", "ArrowLeft", "ArrowDown"]) {
    await nudge(square, "The data y", key, 6);
    await expect(caption(square)).toContainText("is the corner");
  }
});

test("thresholds differ for an early iterate, and with a tie change the picture but not its cost", async ({
  page,
}) => {
  const threshold = figure(page, "threshold");
  await expect(caption(threshold)).toContainText("not yet the optimum");
  await threshold.getByLabel("With a tie").check();
  await toEnd(threshold);
  const picture = () =>
    threshold.locator(".pixel").evaluateAll((all) => all.map((each) => each.getAttribute("fill")));
  await expect(caption(threshold)).toContainText("Every threshold gives");
  const [cost, before] = [await caption(threshold).innerText(), await picture()];
  await nudge(threshold, "The threshold η", "ArrowDown", 30);
  expect((await picture()).filter((colour, at) => colour !== before[at])).toHaveLength(2);
  await expect(caption(threshold)).toHaveText(cost);
});

test("three flows prove the optimum, and the one across the jump has to be λ", async ({ page }) => {
  const proof = figure(page, "proof");
  for (const [from, tenths] of [
    [2, 4],
    [4, 5],
    [7, 3],
  ])
    await nudge(proof, `from pixel ${from}`, "ArrowUp", tenths);
  await expect(caption(proof)).toContainText("can rise no further");
  for (const pixel of [3, 7]) await press(proof, `Pixel ${pixel} is light`);
  await expect(caption(proof)).toContainText("Proven optimal");
  await nudge(proof, "from pixel 4", "ArrowUp", 1);
  await expect(proof.getByRole("slider", { name: "from pixel 4" })).toHaveAttribute("aria-valuenow", "0.5");
  await nudge(proof, "from pixel 4", "ArrowDown", 1);
  await expect(caption(proof)).toContainText("The gap is 0.20");
  await press(proof, "Start again");
  await press(proof, "Let the solver do it");
  await expect(caption(proof)).toContainText("Proven optimal");
});

test("ρ changes ADMM's route, and neither its corner nor ρz", async ({ page }) => {
  const square = figure(page, "admm-square");
  await toEnd(square);
  const steps = new Set();
  for (const rho of [0.5, 1.5, 3.7, 8]) {
    await setNumber(square, "Penalty ρ", rho);
    await expect(caption(square)).toContainText(
      "agree at (1, −1). The walls hold back the force ρz = (0.70, −0.40)",
    );
    steps.add((await numbersIn(caption(square)))[0]);
  }
  expect(steps.size).toBe(4);
});

test("in the cube, the second pixel ends red, and its green is the last to arrive", async ({ page }) => {
  const cube = figure(page, "admm-cube");
  const secondU = cube
    .locator(".sheet")
    .last()
    .locator(".pixel")
    .nth(2 * 6 + 1);
  await cube.getByLabel("Timeline").fill("19");
  await expect(caption(cube)).toContainText("17 of the 18");
  await expect(secondU).toHaveAttribute("fill", `rgb(255,${Math.round(127.5 * (1 - (19 * 0.2) / 4))},0)`);
  await toEnd(cube);
  await expect(secondU).toHaveAttribute("fill", "rgb(255,0,0)");
});

test("under heavy noise a proven picture is wrong", async ({ page }) => {
  const lab = await finishedLab(page, "real-size-lab");
  await done(page, () => setNumber(lab, "Noise σ", 3), { id: "real-size-lab", status: "certified" });
  expect(await wrongPercent(lab)).toBeGreaterThan(30);
});

test("a lone module of 6 pixels vanishes at λ = 1.5", async ({ page }) => {
  await expect(page.locator("#real-size-lab")).toHaveJSProperty("moduleSize", 6);
  const { denoise } = await api();
  const isInside = (along) => along >= 12 && along < 18;
  const data = Array.from({ length: 900 }, (_, at) => (isInside(at % 30) && isInside(at / 30) ? -1 : 1));
  const darkPixels = (lambda) =>
    denoise({
      model: "binary-tv",
      graph: { kind: "grid", width: 30, height: 30 },
      d: 1,
      lambda,
      data,
    }).solution.filter((value) => value < 0).length;
  expect([1.49, 1.51].map(darkPixels)).toEqual([36, 0]);
});

test("the relaxation beats its rivals at any noise, each at a strength within its list", async ({ page }) => {
  const rivals = figure(page, "rivals");
  await rivals.scrollIntoViewIfNeeded();
  for (const noise of [0.7, 0.4, 1.5]) {
    await setNumber(rivals, "Noise σ", noise);
    await expect(caption(rivals)).toContainText("The relaxation does best");
    for (const handle of await rivals.getByRole("slider", { name: "The strength" }).all()) {
      const [least, now, most] = await Promise.all(
        ["min", "now", "max"].map((part) => handle.getAttribute(`aria-value${part}`)),
      );
      expect([least, most]).not.toContain(now);
    }
    // The wrong pixels are white, and a module is 10 pixels wide.
    const sharesOnBorders = await rivals
      .locator("canvas[aria-label^=The][aria-label*=wrong]")
      .evaluateAll((canvases) =>
        canvases.map((canvas) => {
          const pixels = new Uint32Array(canvas.getContext("2d").getImageData(0, 0, 200, 200).data.buffer);
          const wrong = [...pixels.keys()].filter((at) => pixels[at] === 0xffffffff);
          const isOnBorder = (along) => [0, 1, 8, 9].includes(Math.floor(along) % 10);
          return wrong.filter((at) => isOnBorder(at) || isOnBorder(at / 200)).length / wrong.length;
        }),
      );
    expect(sharesOnBorders.map((share) => share > 0.8)).toEqual([true, true, true, true]);
  }
});

test("a row of directions is tight, and on the loop they shrink to 1/λ", async ({ page }) => {
  const disc = figure(page, "disc");
  await setNumber(disc, "Smoothing λ", 2.5);
  await expect(caption(disc)).toContainText("Tight: every arrow");
  await press(disc, "Closed loop");
  for (const [lambda, words] of [
    [2.5, "length 0.40"],
    [1.25, "length 0.80"],
    [0.95, "Tight: every arrow"],
  ]) {
    await setNumber(disc, "Smoothing λ", lambda);
    await expect(caption(disc)).toContainText(words);
  }
});

test("the block loses a rank at the band's end, and another with both vectors on the circle", async ({
  page,
}) => {
  const block = figure(page, "block");
  await expect(caption(block)).toContainText("its rank is 4");
  await nudge(block, "The variable L", "ArrowRight", 7);
  await expect(caption(block)).toContainText("its rank is 3");
  await nudge(block, "The vector x₁", "ArrowRight", 10);
  await nudge(block, "The vector x₂", "ArrowUp", 10);
  await expect(caption(block)).toContainText("not allowed");
  const l = block.getByRole("slider", { name: "The variable L" });
  for (let times = 0; times < 20 && !(await caption(block).innerText()).includes("rank is 2"); times++)
    await l.press("ArrowLeft");
  await expect(caption(block)).toContainText("The rank is 2");
  await block.getByLabel("Timeline").fill("1");
  await expect(caption(block)).toContainText("its rank is 4");
  await toEnd(block);
  await expect(caption(block)).toContainText("The rank is 2");
});

test("the singular values rise to 1", async ({ page }) => {
  const frames = figure(page, "singular-values");
  await expect(caption(frames)).toContainText("0 of the 8");
  await toEnd(frames);
  await expect(caption(frames)).toContainText("All singular values are 1");
});

test("Tikhonov wins on the smooth signal and TV on the steps, whatever λ the other has", async ({ page }) => {
  for (const [id, loser, lambdas] of [
    ["smooth-lab", "λ of TV", [0.1, 0.2, 0.4, 0.8, 1.6]],
    ["steps-lab", "λ of Tikhonov", [0.5, 1, 2, 4, 8]],
  ]) {
    const lab = await finishedLab(page, id);
    const errors = async () =>
      (await lab.locator("tr:has(td)").allInnerTexts()).map((row) => Number(row.match(/([\d.]+)°/)?.[1]));
    for (const lambda of lambdas) {
      await setNumber(lab, loser, lambda);
      await expect(lab.locator("tbody tr").last().getByRole("cell").first()).toHaveText(String(lambda));
      await expect
        .poll(async () => (await errors()).reduce((winners, losers) => losers - winners))
        .toBeGreaterThan(0);
    }
  }
});

test("the field around a core is not tight", async ({ page }) => {
  await expect((await finishedLab(page, "loose-lab")).locator(".verdict")).toContainText("Not tight");
});

test("restoring loses messages at a large λ and none at 1, and both columns stay", async ({ page }) => {
  const lab = await finishedLab(page, "reading-lab");
  const unread = (column) => lab.locator(`.payloads td:nth-child(${column})`).filter({ hasText: "Not read" });
  await expect(lab.locator(".payloads td:nth-child(2) .text")).toHaveCount(3);
  expect(await unread(3).count()).toBeGreaterThan(0);
  await done(page, () => setNumber(lab, "Smoothing λ", 1), { id: "reading-lab" });
  await expect(lab.locator(".payloads td .text")).toHaveCount(6);
  await expect(lab.getByRole("columnheader", { name: "Before restoring" })).toBeVisible();
});

test("with the module grid no pixel is wrong, and without it many are", async ({ page }) => {
  const lab = await finishedLab(page, "grid-lab");
  await expect(lab.locator(".verdict")).toContainText("No pixel differs");
  await expect(lab.getByRole("button", { name: "Scratch brush" })).toHaveCount(0);
  await done(page, () => lab.getByLabel("Use the module grid").uncheck(), { id: "grid-lab" });
  expect(await wrongPercent(lab)).toBeGreaterThan(5);
});

test("under blur, error correction vouches for the answer in place of a proof", async ({ page }) => {
  await expect((await finishedLab(page, "blur-lab")).locator(".verdict strong")).toHaveText(
    /^Read after .* error correction/,
  );
});

test("the exercise takes a true minus sign, and starts again when the run has ended", async ({ page }) => {
  const form = page.locator("#exercise");
  const answer = async (u, z) => {
    await form.getByLabel("The new u").fill(u.toFixed(2).replace("-", "−"));
    await form.getByLabel("The new z").fill(z.toFixed(2).replace(".", ","));
    await press(form, "Check");
  };
  const multipliers = [];
  for (let step = 1; !(await form.getByRole("status").innerText()).includes("starts again"); step++) {
    await expect(form).toContainText(`In step ${step}, for`);
    const [x, z] = await Promise.all(
      (await form.locator("strong").all()).map(async (each) => (await numbersIn(each))[0]),
    );
    const u = Math.max(-1, Math.min(1, x + z));
    multipliers.push(z + x - u);
    await answer(u + 0.1, z + x - u);
    await expect(form.getByRole("status")).toContainText("Not yet");
    await answer(u, z + x - u + 0.1);
    await expect(form.getByRole("status")).toContainText("u is right");
    await answer(u, z + x - u);
    await expect(form.getByRole("status")).toContainText("Right");
  }
  await expect(form).toContainText("In step 1, for");
  // The questions show both cases: a sum within the cube, and one that is clipped.
  expect(new Set(multipliers.map((z) => Math.abs(z) > 0.05)).size).toBe(2);
});
