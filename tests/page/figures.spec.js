// The lesson's figures in a teacher's own page.
import { expect, press, test } from "../support.js";

test.describe(() => {
  test.use({ hasTouch: true, viewport: { width: 360, height: 400 } });

  test("a finger drags a handle and not the page", async ({ page, embed }) => {
    await embed('<denoiser-figure name="two-pixels"></denoiser-figure>');
    const handle = page.getByRole("slider", { name: "The data y" });
    const { x, y, width, height } = await handle.boundingBox();
    const client = await page.context().newCDPSession(page);
    const touch = (type, touchPoints) => client.send("Input.dispatchTouchEvent", { type, touchPoints });
    await touch("touchStart", [{ x: x + width / 2, y: y + height / 2 }]);
    for (let step = 1; step <= 8; step++) await touch("touchMove", [{ x: x - 35 * step, y: y - 22 * step }]);
    await touch("touchEnd", []);
    await expect(handle).toHaveAttribute("aria-valuetext", "(−1, 1)");
    expect(await page.evaluate(() => scrollY)).toBe(0);
  });
});

test("a figure plays to its end, and loads no more than the solvers", async ({ page, embed }) => {
  const files = [];
  page.on("request", (request) => files.push(request.url().split("/").at(-1)));
  await embed('<denoiser-figure name="admm-cube"></denoiser-figure>');
  await press(page, "Play");
  await expect(page.getByRole("button", { name: "Replay" })).toBeVisible();
  await expect(page.getByRole("status")).toContainText("Every pixel is in a corner");
  expect(files.slice(1)).toEqual(["embed.js", "embed-figures.js", "relaxed-denoise-solvers.wasm"]);
});

test("a wrong name is refused as text, and a new name brings its figure", async ({ page, embed }) => {
  await embed('<denoiser-figure name="<b>constructor"></denoiser-figure>');
  const figure = page.locator("denoiser-figure");
  await expect(page.getByText('name is "<b>constructor", but must be one of two-pixels,')).toBeVisible();
  for (const [name, title] of [
    ["proof", "Be the proof"],
    ["block", "The block of Algorithm 3"],
  ]) {
    await figure.evaluate((element, name) => element.setAttribute("name", name), name);
    await expect(figure.getByRole("group", { name: title }).locator("svg").first()).toBeVisible();
  }
});

test("the iframe page shows the figure that its address names", async ({ page, serve }) => {
  await page.goto(`${await serve()}/embed.html?figure=disc`);
  await expect(page.getByRole("status")).toContainText("Tight");
  await expect(page.locator("qr-denoiser")).toHaveCount(0);
});
