import { done, download, expect, pick, pixels, press, test, upload } from "../support.js";

const [WIDTH, HEIGHT] = [96, 64];

/** Red on the left and green on the right, with noise in each channel. */
function photograph([width, height, type]) {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const image = new ImageData(width, height);
  image.data.forEach((_, at) => {
    const colour = (at >> 2) % width < width / 2 ? [190, 70, 60] : [60, 160, 90];
    image.data[at] = at % 4 === 3 ? 255 : colour[at % 4] + 30 * Math.sin(at * at);
  });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas.toDataURL(type, 0.95).split(",")[1];
}

async function decoded(page, file) {
  const rgba = await page.evaluate(
    async (bytes) => {
      const bitmap = await createImageBitmap(new Blob([Uint8Array.from(bytes)]));
      const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext("2d");
      context.drawImage(bitmap, 0, 0);
      return [...context.getImageData(0, 0, bitmap.width, bitmap.height).data];
    },
    [...file],
  );
  return Array.from({ length: rgba.length / 4 }, (_, pixel) => rgba.slice(4 * pixel, 4 * pixel + 3));
}

test("a preset shows its pictures under a divider, and the pixel under the cursor on its circle", async ({
  page,
  embed,
}) => {
  const lab = await embed('<frame-denoiser autoplay speed="100" preset="phase"></frame-denoiser>');
  await done(page, undefined, { status: "converged" });
  await expect(lab.locator(".stage")).toContainText(
    /Noisy 4\d° off\s*Restored \d\.?\d?° off.*Plain angle \d\d° off.*not tight/s,
  );
  const [picture, dial] = [lab.locator(".divided > canvas"), lab.locator(".dial canvas")];
  for (const [canvas, action] of [
    [dial, () => picture.hover({ position: { x: 200, y: 60 } })],
    [picture, () => lab.getByLabel("Divider").fill("0.9")],
  ]) {
    const before = await pixels(canvas);
    await action();
    await expect.poll(() => pixels(canvas)).not.toBe(before);
  }
  expect((await download(page, () => press(lab, "Save as PNG"))).name).toBe("picture.png");
  await done(page, () => pick(lab, "A smooth flight"));
  await expect(picture).toHaveCount(0);
});

for (const type of ["image/jpeg", "image/png"])
  test(`a photograph as ${type} gets its colours denoised, keeps its brightness, and downloads`, async ({
    page,
    embed,
  }) => {
    const lab = await embed('<frame-denoiser autoplay speed="100"></frame-denoiser>');
    await done(page);
    const file = Buffer.from(await page.evaluate(photograph, [WIDTH, HEIGHT, type]), "base64");
    // It has neither an ending nor a type, as from some addresses.
    await done(page, () => upload(lab, "<i>snap", file, "application/octet-stream"), { status: "certified" });
    await expect(lab.locator(".photo-summary")).toContainText("<i>snap: 96 × 64 pixels");
    const saved = await download(page, () => press(lab, "Download the result"));
    expect(saved.name).toMatch(/snap-denoised\.png$/);

    const [before, after] = [await decoded(page, file), await decoded(page, saved.content)];
    const drift = after.map((colour, at) => Math.abs(Math.hypot(...colour) - Math.hypot(...before[at])));
    expect(Math.max(...drift)).toBeLessThan(1);
    const error = (colours) => {
      const left = colours.filter((_, at) => at % WIDTH < WIDTH / 2 - 4);
      const cosines = left.map(
        ([r, g, b]) => (190 * r + 70 * g + 60 * b) / Math.hypot(r, g, b) / Math.hypot(190, 70, 60),
      );
      return cosines.reduce((sum, cosine) => sum + Math.acos(Math.min(1, cosine)), 0) / left.length;
    };
    expect(error(after)).toBeLessThan(error(before) / 3);
  });

test("a damaged photograph is refused by its name, and the lab keeps what it had", async ({
  page,
  embed,
}) => {
  const lab = await embed('<frame-denoiser autoplay speed="100"></frame-denoiser>');
  await done(page);
  await upload(lab, "torn.jpg", [0xff, 0xd8, 0xff, 0xe0, 1, 2, 3]);
  await expect(lab.locator(".notice")).toContainText("“torn.jpg” was not opened. The file is damaged");
  await expect(lab.locator(".verdict")).toContainText("Proven optimal");
});

test("a log whose header is in a one-byte code page is not taken for a picture", async ({ page, embed }) => {
  const lab = await embed('<frame-denoiser autoplay speed="100"></frame-denoiser>');
  await done(page);
  const rows = Array.from({ length: 40 }, (_, row) => `${row},${100 + row}`);
  await upload(lab, "log", Buffer.from(["\xe2\xf0\xe5\xec\xff,heading", ...rows].join("\n"), "latin1"));
  await expect(lab.locator(".file")).toContainText("40 rows");
});
