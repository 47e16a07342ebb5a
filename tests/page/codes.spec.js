import { THREE_PARTS } from "../codes.js";
import { api, done, download, expect, pixels, press, test, upload } from "../support.js";

/** Puts pictures side by side, as a PNG. */
async function sideBySide(page, pictures) {
  const plain = pictures.map(({ width, height, data }) => ({ width, height, data: [...data] }));
  const address = await page.evaluate((pictures) => {
    const canvas = Object.assign(document.createElement("canvas"), {
      width: 240 * pictures.length,
      height: 240,
    });
    const context = Object.assign(canvas.getContext("2d"), { fillStyle: "white" });
    context.fillRect(0, 0, canvas.width, canvas.height);
    for (const [at, { width, height, data }] of pictures.entries())
      context.putImageData(new ImageData(Uint8ClampedArray.from(data), width, height), 240 * at, 0);
    return canvas.toDataURL();
  }, plain);
  return Buffer.from(address.split(",")[1], "base64");
}

test("every code of a picture is outlined and listed, and any can be picked", async ({ page, embed }) => {
  const [lab, { compose }] = [await embed('<qr-denoiser autoplay speed="10"></qr-denoiser>'), await api()];
  const messages = ["a", "<b>b", "c"].map((name) => [1, 2, 3].map((layer) => `${name}${layer}`));
  const codes = messages.map((layers, at) => compose(layers, { moduleSize: at === 1 ? 7 : 6 }));
  await done(page, async () => upload(lab, "three.png", await sideBySide(page, codes)), {
    texts: messages[1],
  });
  await expect(lab.locator(".codes bdi")).toHaveText(messages.flat());
  await expect(lab.locator(".photo .other")).toHaveCount(2);
  await done(page, () => lab.locator(".codes button").last().click(), { texts: messages[2] });
});

test("parts of a message are joined once all are in the picture", async ({ page, embed }) => {
  const lab = await embed('<qr-denoiser autoplay speed="10"></qr-denoiser>');
  await upload(lab, "two.png", await sideBySide(page, THREE_PARTS.slice(1)));
  await expect(lab.locator(".codes li")).toHaveCount(2);
  await expect(lab.locator(".whole")).toHaveCount(0);
  await upload(lab, "all.png", await sideBySide(page, THREE_PARTS.toReversed()));
  await expect(lab.locator(".whole .text")).toHaveText("Grüße aus Köln");
});

test("a blur sharpens step by step into a code that reads, also from an upload", async ({ page, embed }) => {
  const lab = await embed('<qr-denoiser autoplay preset="blurred" speed="10"></qr-denoiser>');
  const { texts } = await done(page);
  expect(texts).toHaveLength(3);
  await expect(lab.locator(".payloads td:nth-child(2)")).toContainText(Array(3).fill("Not read"));
  await expect(lab.locator(".verdict")).toContainText(/Read after \d+ steps/);
  const weights = (name) =>
    lab
      .getByRole("img", { name })
      .evaluate((canvas) =>
        [...canvas.getContext("2d").getImageData(0, 0, 13, 13).data].filter((_, at) => at % 4 === 0),
      );
  const [estimated, truth] = [await weights("The estimated blur"), await weights("The true blur")];
  const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);
  expect(dot(estimated, truth) / Math.sqrt(dot(estimated, estimated) * dot(truth, truth))).toBeGreaterThan(
    0.85,
  );
  const sharp = await pixels(lab.locator(".iterate canvas"));
  await lab.getByLabel("Timeline").fill("2");
  await expect.poll(() => pixels(lab.locator(".iterate canvas"))).not.toBe(sharp);

  await done(page, () => press(lab, "Defocus"), { texts });
  const { content } = await download(page, () => press(lab, "Noisy as PNG"));
  await done(page, () => upload(lab, "blurred.png", content), { texts });
  await expect(lab.locator(".source")).toContainText("read whole by deblurring");
});
