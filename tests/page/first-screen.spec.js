import { done, expect, pixels, press, test, upload } from "../support.js";
import { codeFile, MESSAGES } from "./pictures.js";

const CLOSED = { staysClosed: true };

test("both labs stand side by side without scrolling, each with at most 14 controls", async ({
  page,
  serve,
}) => {
  await page.setViewportSize({ width: 1440, height: 900 });
  await page.goto(await serve());
  for (const lab of await page.locator("qr-denoiser, frame-denoiser").all()) {
    await expect(lab.locator(".verdict")).toContainText("Proven optimal after");
    await expect(lab).toBeInViewport({ ratio: 1 });
    expect(
      await lab.locator("button, input, select, summary, a").filter({ visible: true }).count(),
    ).toBeLessThanOrEqual(14);
    const { objective, lowerBound } = await lab.evaluate((element) => element.result());
    const figures = (await lab.locator(".proof b").allInnerTexts()).map(Number);
    expect([figures[0] / objective, figures[1] / lowerBound]).toEqual([
      expect.closeTo(1, 4),
      expect.closeTo(1, 4),
    ]);
  }
  expect(await page.evaluate(() => document.documentElement.scrollHeight)).toBe(900);
});

test("an open lab shows one of its groups at a time", async ({ embed }) => {
  const lab = await embed("<qr-denoiser></qr-denoiser>", CLOSED);
  await press(lab, "Open the lab");
  await expect(lab.locator(".group > summary")).toHaveText(["Data", "Model", "Algorithm", "Views", "Save"]);
  await expect(lab.getByRole("textbox", { name: "Red" })).toBeVisible();
  await lab.getByText("Model", { exact: true }).click();
  await expect(lab.getByRole("button", { name: "Best λ" })).toBeVisible();
  await expect(lab.getByRole("textbox", { name: "Red" })).toHaveCount(0);
});

test("what a page names is shown without opening the lab", async ({ embed }) => {
  const lab = await embed(
    '<qr-denoiser controls="best playback" panels="error payloads"></qr-denoiser>',
    CLOSED,
  );
  for (const name of ["Best λ", "Reset"]) await expect(lab.getByRole("button", { name })).toBeVisible();
  for (const part of [".error", ".payloads"]) await expect(lab.locator(part)).toBeVisible();
  await expect(lab.getByRole("button", { name: "Open the lab" })).toHaveCount(0);
});

test("a lab has a width of its own in any parent, and gives it up on a phone", async ({ page, embed }) => {
  const lab = "<qr-denoiser></qr-denoiser>";
  await embed(
    `<div style="display: flex">${lab}</div><div style="display: grid; place-items: center">${lab}</div><table><tr><td>${lab}</table>`,
    CLOSED,
  );
  for (const [screen, least] of [
    [1280, 600],
    [360, 320],
  ]) {
    await page.setViewportSize({ width: screen, height: 900 });
    for (const each of await page.locator("qr-denoiser").all()) {
      const { width } = await each.boundingBox();
      expect([width > least, width < screen]).toEqual([true, true]);
    }
  }
});

test("on a phone the picture stays in view with the sliders, and so does the answer to an upload", async ({
  page,
  embed,
}) => {
  await page.setViewportSize({ width: 360, height: 400 });
  const lab = await embed("<qr-denoiser></qr-denoiser>");
  await lab.locator(".sliders").evaluate((sliders) => sliders.scrollIntoView({ block: "end" }));
  await expect(lab.locator(".iterate")).toBeInViewport({ ratio: 1 });
  await lab.getByRole("button", { name: "Run as GIF" }).scrollIntoViewIfNeeded();
  const file = await codeFile(page);
  await done(page, () => upload(lab, "code.png", file), { texts: MESSAGES });
  await expect(lab.locator(".source")).toBeInViewport();
});

test("a click pins a pixel until it is clicked again", async ({ page, embed }) => {
  const lab = await embed('<qr-denoiser method="paper"></qr-denoiser>');
  await expect(lab.locator(".verdict")).toContainText("Step 0");
  const [picture, caption] = [lab.locator(".iterate .frame"), lab.locator(".algorithm figcaption")];
  await picture.click({ position: { x: 100, y: 100 } });
  const pinned = await caption.innerText();
  await picture.hover({ position: { x: 2, y: 2 } });
  await page.mouse.wheel(0, 50);
  await press(lab, "Next line");
  await expect(caption).toHaveText(pinned);
  await picture.click({ position: { x: 100, y: 100 } });
  await picture.hover({ position: { x: 2, y: 2 } });
  await expect(caption).not.toHaveText(pinned);
});

test("the divider of a map can be dragged", async ({ page, embed }) => {
  const lab = await embed('<frame-denoiser autoplay preset="polycrystal"></frame-denoiser>', CLOSED);
  await done(page);
  const { x, y, width, height } = await lab.locator(".divided").boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 4, y + height / 2, { steps: 3 });
  await page.mouse.up();
  expect(Number(await lab.getByLabel("Divider").inputValue())).toBeCloseTo(0.25, 1.5);
});

test("the bodies fly only in sight, and not for a reader who wants no motion", async ({ page, embed }) => {
  const markup = '<frame-denoiser autoplay speed="10"></frame-denoiser><div style="height: 3000px"></div>';
  const canvas = (await embed(markup, CLOSED)).locator("denoiser-scene canvas");
  await done(page);
  for (let frame = 0; frame < 3; frame++) {
    const before = await pixels(canvas);
    await expect.poll(() => pixels(canvas)).not.toBe(before);
  }
  await page.evaluate(() => scrollTo(0, 2000));
  await expect(canvas).toHaveAttribute("aria-busy", "false");

  await page.emulateMedia({ reducedMotion: "reduce" });
  const lab = await embed(markup, CLOSED);
  await page.evaluate(() => scrollTo(0, 0));
  await done(page);
  await expect(lab.getByRole("button", { name: "Fly along the signal" })).toBeVisible();
});

test("a progress bar moves nothing", async ({ page, embed }) => {
  await page.setViewportSize({ width: 720, height: 900 });
  const lab = await embed('<qr-denoiser method="paper" rho="0.001" speed="100"></qr-denoiser>', CLOSED);
  await expect(lab.locator(".verdict")).toContainText("Step 0");
  const before = await lab.locator(".stage").boundingBox();
  await lab.evaluate((lab) => lab.play());
  await expect(lab.getByRole("progressbar")).toBeVisible({ timeout: 60_000 });
  expect(await lab.locator(".stage").boundingBox()).toEqual(before);
});
