import { done, download, expect, pixels, press, setNumber, test, upload } from "../support.js";

const verdict = (lab) => lab.locator(".verdict");

test("typed messages are read back through noise of σ = 1", async ({ page, embed }) => {
  const lab = await embed("<qr-denoiser autoplay></qr-denoiser>");
  const texts = ["Grüße", "https://example.org/a?b=c", "0123456789"];
  await setNumber(lab, "Noise σ", 1);
  for (const [at, name] of ["Red", "Green", "Blue"].entries())
    await lab.getByRole("textbox", { name }).fill(texts[at]);
  await done(page, undefined, { status: "certified", texts });
  await expect(lab.locator("td:last-child .text")).toHaveText(texts);
  await expect(lab.locator("td:last-child a")).toHaveCount(1);
  await expect(lab.getByRole("img", { name: /Plain threshold 4\d% wrong/ })).toBeVisible();
});

test("one message is split in three and can be joined and copied", async ({ page, context, embed }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const lab = await embed(
    '<qr-denoiser autoplay message="a😀bcdefg" level="H" module-size="5"></qr-denoiser>',
  );
  expect((await done(page)).texts).toEqual(["a😀b", "cde", "fg"]);
  await lab.getByLabel("Join the layers").check();
  await press(lab, "Copy all, after restoring");
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe("a😀bcdefg");
  await lab.getByText("Code options").click();
  await lab.getByLabel("split in three").uncheck();
  await lab.getByLabel("split in three").check();
  expect(await lab.evaluate(({ message }) => message)).toBe("a😀bcdefg");
});

test("step, timeline, play and reset move through the iterates", async ({ page, embed }) => {
  const lab = await embed("<qr-denoiser></qr-denoiser>");
  const iterate = lab.locator(".iterate canvas");
  const seen = [];
  for (const step of [0, 1, 2]) {
    if (step > 0) await press(lab, "Step");
    await expect(verdict(lab)).toContainText(`Step ${step}:`);
    seen.push(await pixels(iterate));
  }
  expect(new Set(seen).size).toBe(3);
  await done(page, () => press(lab, "Play"), { status: "certified" });
  await lab.getByLabel("Timeline").fill("1");
  await expect(verdict(lab)).toContainText("Step 1:");
  expect(await pixels(iterate)).toBe(seen[1]);
  await press(lab, "Reset");
  await expect.poll(() => pixels(iterate)).toBe(seen[0]);
});

test("λ and ρ act mid-run, without starting over", async ({ page, embed }) => {
  const lab = await embed("<qr-denoiser></qr-denoiser>");
  await expect(verdict(lab)).toContainText("Step 0:");
  await press(lab, "Step");
  await expect(verdict(lab)).toContainText("Step 1:");
  await setNumber(lab, "Smoothing λ", 0.01);
  await setNumber(lab, "Penalty ρ", 0.5);
  await done(page, () => press(lab, "Play"));
  await expect(verdict(lab)).toContainText(/after \d+ more steps?\. [12]\d% of the pixels differ/);
});

test("each variable and channel has its own picture, and hovering gives a pixel's values", async ({
  embed,
}) => {
  const lab = await embed('<qr-denoiser noise="1.5"></qr-denoiser>');
  await expect(verdict(lab)).toContainText("Step 0:");
  await press(lab, "Step");
  await expect(verdict(lab)).toContainText("Step 1:");
  const seen = new Set([await pixels(lab.locator(".iterate canvas"))]);
  for (const name of ["z", "Rounding", "Green"]) {
    await press(lab, name);
    seen.add(await pixels(lab.locator(".iterate canvas")));
  }
  await setNumber(lab, "Threshold η", 0.9);
  await expect(lab.getByText(/F at this rounding: \d/)).toBeVisible();
  expect(seen.add(await pixels(lab.locator(".iterate canvas"))).size).toBe(5);
  await lab.locator(".noisy .frame").hover({ position: { x: 3, y: 3 } });
  await expect(lab.locator(".readout")).toContainText(/original \+1\.00 \+1\.00 \+1\.00.*z [+−]\d/s);
});

test("the brush marks pixels as missing, and the solver fills them in", async ({ page, embed }) => {
  const lab = await embed('<qr-denoiser autoplay noise="0" lambda="0.2" module-size="10"></qr-denoiser>');
  await done(page);
  await press(lab, "Scratch brush");
  await press(lab, "Fine");
  const { x, y, width } = await lab.locator(".noisy .frame").boundingBox();
  await done(page, async () => {
    // Along the middle of a row of modules, so that each has a known half on both sides.
    await page.mouse.move(x + 0.3 * width, y + 0.5 * width);
    await page.mouse.down();
    await page.mouse.move(x + 0.7 * width, y + 0.5 * width, { steps: 5 });
    await page.mouse.up();
  });
  await expect(verdict(lab)).toContainText("No pixel differs");
  await press(lab, "Scratch brush");
  await lab.locator(".noisy .frame").hover();
  await expect(lab.locator(".readout")).toContainText("noisy missing");
});

test("Scratched ends in the eight colours, with no grey left", async ({ page, embed }) => {
  const lab = await embed('<qr-denoiser autoplay preset="scratched" speed="10"></qr-denoiser>');
  await done(page, undefined, { status: "certified" });
  const levels = await lab
    .locator(".iterate canvas")
    .evaluate((canvas) => [
      ...new Set(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data),
    ]);
  expect(levels.sort()).toEqual([0, 255]);
});

test("the seed decides the noise, salt and pepper included", async ({ page, embed }) => {
  const lab = await embed('<qr-denoiser autoplay preset="speckled" seed="5"></qr-denoiser>');
  expect((await done(page)).texts).toHaveLength(3);
  const first = await pixels(lab.locator(".noisy canvas"));
  await done(page, () => press(lab, "New noise"));
  expect(await pixels(lab.locator(".noisy canvas"))).not.toBe(first);
  await done(page, () => lab.evaluate((element) => element.setAttribute("seed", "5")));
  expect(await pixels(lab.locator(".noisy canvas"))).toBe(first);
});

test("Best λ plots its sweep and lowers the error", async ({ page, embed }) => {
  const lab = await embed('<qr-denoiser autoplay lambda="0.05"></qr-denoiser>');
  await done(page);
  const wrong = async () => Number(/([\d.]+)% of the pixels/.exec(await verdict(lab).innerText())[1]);
  const before = await wrong();
  await done(page, () => press(lab, "Best λ"));
  expect(await wrong()).toBeLessThan(before / 10);
  await expect(lab.locator(".group:has-text('Best λ') denoiser-plot canvas")).toBeVisible();
});

test("the saved code, result and SVG all scan again", async ({ page, embed }) => {
  const lab = await embed("<qr-denoiser autoplay red='<svg onload=alert(1)>'></qr-denoiser>");
  const { texts } = await done(page);
  const files = [];
  for (const name of ["Code as PNG", "Result as PNG", "Code as SVG"])
    files.push(await download(page, () => press(lab, name)));
  expect(files.map(({ name }) => name)).toEqual(["code.png", "restored.png", "code.svg"]);
  expect(String(files[2].content)).not.toContain("onload");
  for (const { name, content } of files) await done(page, () => upload(lab, name, content), { texts });
});

test("plots below the fold are drawn without being scrolled to", async ({ page, embed }) => {
  await page.setViewportSize({ width: 1000, height: 300 });
  const lab = await embed("<qr-denoiser autoplay></qr-denoiser>");
  await done(page);
  await expect(lab.locator(".gap canvas")).toHaveCount(1);
  await expect(lab.locator(".gap")).not.toBeInViewport();
});

test("the module grid beats plain TV, which beats a threshold, and says when there is none", async ({
  page,
  embed,
}) => {
  const lab = await embed('<qr-denoiser autoplay speed="10" noise="2" lambda="1"></qr-denoiser>');
  await done(page);
  const shares = async () => (await verdict(lab).innerText()).match(/[\d.]+(?=%)/g).map(Number);
  const [withoutGrid, threshold] = await shares();
  // A channel has the wrong sign beyond half a standard deviation.
  expect(threshold).toBeCloseTo(100 * (1 - 0.6915 ** 3), -0.5);
  expect(withoutGrid).toBeGreaterThan(10);
  await done(page, () => lab.getByLabel("Use the module grid").check(), {
    status: "certified",
  });
  expect((await shares())[0]).toBeLessThan(1);
  await expect(lab.getByRole("img", { name: "Plain threshold" })).toBeVisible();
  await done(page, () => setNumber(lab, "Noise σ", 50));
  await expect(lab.locator(".no-grid")).toBeVisible();
});
