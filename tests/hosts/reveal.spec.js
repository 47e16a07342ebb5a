import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { course, done, expect, pixels, root, test } from "../support.js";
import { expectToFit, keepScreenshot, recipe } from "./support.js";

// On a full HD projector, reveal.js scales its 960 × 700 slides by 1.48.
const SCREEN = { x: 0, y: 0, width: 1920, height: 1080 };
test.use({ viewport: SCREEN, hasTouch: true });

async function openDeck({ page, serve }, slides, options = {}) {
  const reveal = await serve({ folder: join(root, "node_modules", "reveal.js", "dist") });
  const deck = `<link rel="stylesheet" href="${reveal}/reveal.css"><link rel="stylesheet" href="${reveal}/theme/black.css">
    <div class="reveal"><div class="slides">${slides}<section>Next</section><section>Last</section></div></div>
    <script src="${reveal}/reveal.js"></script><script>Reveal.initialize(${JSON.stringify(options)})</script>`;
  await page.goto(`${await serve({ pages: { "/deck.html": course(deck) } })}/deck.html`);
  return page.locator("qr-denoiser, frame-denoiser").first();
}

const slideWith = (lab) => `<script src="embed.js"></script><section>${lab}</section>`;
const slideNumber = (page) => page.evaluate(() => Reveal.getIndices().h);

test("the recipe fills a slide, keeps its own keys, and leaves the clicker's to the deck", async ({
  page,
  serve,
}) => {
  const lab = await openDeck({ page, serve }, recipe("html reveal.js"));
  await done(page);
  await keepScreenshot(page, "slide");
  await expectToFit(lab, SCREEN);
  expect((await lab.locator(".iterate canvas").boundingBox()).width).toBeGreaterThan(450);
  await expect(lab.locator(".lab")).toHaveCSS("color-scheme", "dark");

  const field = lab.getByRole("spinbutton", { name: "Smoothing λ" });
  await field.selectText();
  await page.keyboard.type("0.5\n");
  await expect(lab).toHaveJSProperty("lambda", 0.5);
  await lab.locator(".iterate .frame").press("ArrowRight");
  await expect(lab.locator(".readout")).toContainText("pixel 112, 111");
  await lab.getByRole("button", { name: "Replay" }).press("Space");
  await expect(lab.locator(".verdict")).toContainText("Step ");
  await lab.getByRole("slider", { name: "Noise σ" }).press("ArrowRight");
  await expect(lab).toHaveJSProperty("noise", 0.81);
  expect(await slideNumber(page)).toBe(0);

  await page.keyboard.press("PageDown");
  expect(await slideNumber(page)).toBe(1);
  await expect(lab).toHaveJSProperty("noise", 0.81);
});

test("a finger turns the 3D view and not the slide, except beside the lab", async ({ page, serve }) => {
  const lab = await openDeck(
    { page, serve },
    slideWith('<frame-denoiser fit autoplay speed="10"></frame-denoiser>'),
  );
  await done(page);
  const client = await page.context().newCDPSession(page);
  const swipe = async (x, y) => {
    const touch = (type, touchPoints) => client.send("Input.dispatchTouchEvent", { type, touchPoints });
    await touch("touchStart", [{ x, y }]);
    for (let step = 1; step <= 8; step++) await touch("touchMove", [{ x: x - 25 * step, y }]);
    await touch("touchEnd", []);
  };
  const canvas = lab.locator("denoiser-scene canvas");
  await expect.poll(() => canvas.evaluate(({ width }) => width)).toBeGreaterThan(1200);
  await lab.getByRole("button", { name: "Hold the flight" }).click();
  await expect(canvas).toHaveAttribute("aria-busy", "false");
  const before = await pixels(canvas);
  await swipe(960, 400);
  await expect.poll(() => pixels(canvas)).not.toBe(before);
  expect(await slideNumber(page)).toBe(0);
  await swipe(1900, 400);
  expect(await slideNumber(page)).toBe(1);
});

test("on a scaled slide, a drag across a plot selects what it covers", async ({ page, serve }) => {
  const lab = await openDeck(
    { page, serve },
    slideWith('<frame-denoiser fit autoplay preset="spikes"></frame-denoiser>'),
  );
  await done(page);
  const plot = lab.locator(".log .u-over").first();
  await plot.hover();
  const { x, y, width } = await plot.boundingBox();
  const lastRow = await lab.evaluate(async (element) => (await element.result()).solution.length / 9 - 1);
  await page.mouse.move(x + 0.25 * width, y + 20);
  await page.mouse.down();
  await page.mouse.move(x + 0.5 * width, y + 20, { steps: 4 });
  await keepScreenshot(page, "log");
  await page.mouse.up();
  const pan = lab.getByLabel("First row on show");
  expect(Number(await pan.inputValue()) / lastRow).toBeCloseTo(0.25, 1.7);
  expect(Number(await pan.getAttribute("max")) / lastRow).toBeCloseTo(0.75, 1.7);
  await expectToFit(lab, SCREEN);
});

test.describe(() => {
  test.use({ deviceScaleFactor: 1.5 });

  test("on a scaled slide, a map is sharp, and its pixel stays under the pointer", async ({
    page,
    serve,
  }) => {
    const lab = await openDeck(
      { page, serve },
      slideWith('<frame-denoiser fit autoplay preset="polycrystal"></frame-denoiser>'),
    );
    await done(page);
    const canvas = lab.locator("denoiser-map canvas");
    const { x, y, width, height } = await canvas.boundingBox();
    await expect.poll(() => canvas.evaluate((element) => element.width)).toBeCloseTo(1.5 * width, -1);
    await keepScreenshot(page, "map");
    const pixelAt = async (left, top) => {
      // The corner of the map is another pixel, so that the answer below is a new one.
      await page.mouse.move(x + 0.5 * width, y + 0.95 * height);
      await expect(lab.locator(".pointed figcaption")).toBeVisible();
      const elsewhere = await lab.locator(".pointed figcaption").innerText();
      await page.mouse.move(left, top);
      await expect(lab.locator(".pointed figcaption")).not.toHaveText(elsewhere);
      return (await lab.locator(".pointed figcaption").innerText()).match(/\d+/g).slice(0, 2).map(Number);
    };
    // Only a map that is larger than its view is free to follow the pointer.
    for (let times = 0; times < 4; times++) await canvas.press("+");
    const [left, top] = [x + 0.6 * width, y + 0.3 * height];
    const [column, row] = await pixelAt(left, top);
    await canvas.focus();
    await page.mouse.wheel(0, -400);
    await page.mouse.down();
    await page.mouse.move(left - 150, top + 90, { steps: 3 });
    await page.mouse.up();
    const [laterColumn, laterRow] = await pixelAt(left - 150, top + 90);
    expect(Math.hypot(laterColumn - column, laterRow - row)).toBeLessThan(1.5);
  });
});

for (const transition of ["slide", "none"]) {
  test(`with the transition "${transition}", a lab runs only while its slide is on show`, async ({
    page,
    serve,
  }) => {
    const slow = '<frame-denoiser fit autoplay method="paper" speed="0.5"></frame-denoiser>';
    await openDeck({ page, serve }, slideWith(slow) + slideWith(slow), { transition });
    await page.evaluate(() => {
      globalThis.steps = [0, 0];
      for (const [at, lab] of document.querySelectorAll("frame-denoiser").entries())
        lab.addEventListener("denoiser-step", () => steps[at]++);
    });
    const steps = async (at) => (await page.evaluate(() => steps))[at];
    await expect.poll(() => steps(0)).toBeGreaterThan(3);
    expect(page.workers()).toHaveLength(1);
    await page.evaluate(() => Reveal.next());
    await expect.poll(() => steps(1)).toBeGreaterThan(8);
    const held = await steps(0);
    await expect.poll(() => steps(1)).toBeGreaterThan(16);
    expect(await steps(0)).toBe(held);
    await page.evaluate(() => Reveal.prev());
    await expect.poll(() => steps(0)).toBeGreaterThan(held);
  });
}

test("every lab and figure of the example lecture runs and fits, straight from the disk", async ({
  page,
}) => {
  await page.goto(pathToFileURL(join(root, "examples", "slides.html")).href);
  await page.evaluate(() => Reveal.configure({ transition: "none" }));
  for (const lab of await page.locator("qr-denoiser, frame-denoiser").all()) {
    await lab.evaluate((element) => Reveal.slide(Reveal.getIndices(element.parentElement).h));
    await expect(lab.locator(".verdict")).toContainText(/Step|Proven|Not tight/);
    await expectToFit(lab, SCREEN);
  }
  for (const figure of await page.locator("denoiser-figure").all()) {
    await figure.evaluate((element) => Reveal.slide(Reveal.getIndices(element.parentElement).h));
    await expect(figure.locator("svg").first()).toBeVisible();
    await expect(figure).toBeInViewport({ ratio: 1 });
  }
  await expect(page.locator(".notice")).toHaveCount(0);
});
