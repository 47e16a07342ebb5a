import { writeFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import { fullChromium } from "../../scripts/webdriver.mjs";
import { api, course, done, expect, openLab, pick, press, test, upload } from "../support.js";
import { codeFile, MESSAGES } from "./pictures.js";

const LAB = "<qr-denoiser></qr-denoiser>";

// The headless shell has no cameras, so these tests take the full browser.
test.describe.configure({ mode: "default" });
test.use({ launchOptions: fullChromium("--use-fake-device-for-media-stream") });

test("the camera takes a code as soon as it reads", async ({ serve, launchOptions }, { outputDir }) => {
  // One uncompressed frame, with full-size chroma planes halved as the format wants.
  const { width, data } = (await api()).compose(MESSAGES, { moduleSize: 12 });
  const plane = (side, offset, weights) =>
    Buffer.from({ length: side * side }).map((_, at) => {
      const from = 4 * (width / side) * (Math.floor(at / side) * width + (at % side));
      return offset + weights.reduce((sum, weight, channel) => sum + weight * data[from + channel], 0);
    });
  const planes = [
    plane(width, 16, [0.257, 0.504, 0.098]),
    plane(width / 2, 128, [-0.148, -0.291, 0.439]),
    plane(width / 2, 128, [0.439, -0.368, -0.071]),
  ];
  const video = `${outputDir}.y4m`;
  writeFileSync(
    video,
    Buffer.concat([Buffer.from(`YUV4MPEG2 W${width} H${width} F10:1 Ip A1:1 C420jpeg\nFRAME\n`), ...planes]),
  );

  const browser = await chromium.launch({
    ...launchOptions,
    args: [...launchOptions.args, `--use-file-for-fake-video-capture=${video}`],
  });
  const page = await browser.newPage({ permissions: ["camera"] });
  await page.goto(
    await serve({ pages: { "/index.html": course(`<script src="embed.js"></script>${LAB}`) } }),
  );
  const lab = page.locator("qr-denoiser");
  await openLab(lab);
  await press(lab, "Use camera");
  await expect(lab.locator("td:last-child .text")).toHaveText(MESSAGES);
  await expect(lab.locator("video")).toHaveCount(0);
  await browser.close();
});

test("a camera that sees no code can be made to take its picture, and is then released", async ({
  page,
  context,
  embed,
}) => {
  await context.grantPermissions(["camera"]);
  const lab = await embed(LAB);
  await press(lab, "Use camera");
  const track = await lab.locator("video").evaluateHandle((video) => video.srcObject.getTracks()[0]);
  await done(page, () => press(lab, "Take the picture"), { texts: [] });
  expect(await track.evaluate(({ readyState }) => readyState)).toBe("ended");
});

test("a preset, an upload and Escape each turn the camera off", async ({ page, context, embed }) => {
  await context.grantPermissions(["camera"]);
  const lab = await embed(LAB);
  const file = await codeFile(page);
  for (const leave of [
    () => page.keyboard.press("Escape"),
    () => pick(lab, "Scratched"),
    () => upload(lab, "code.png", file),
  ]) {
    await press(lab, "Use camera");
    const track = await lab.locator("video").evaluateHandle((video) => video.srcObject.getTracks()[0]);
    await leave();
    await expect.poll(() => track.evaluate(({ readyState }) => readyState)).toBe("ended");
  }
});

test("a refused camera is explained", async ({ embed }) => {
  const lab = await embed(LAB, { headers: { "permissions-policy": "camera=()" } });
  await press(lab, "Use camera");
  await expect(lab.getByRole("alert")).toContainText("The camera was refused");
});

test("an absent camera is explained", async ({ page, embed }) => {
  const lab = await embed(LAB);
  await page.evaluate(() => {
    navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException("", "NotFoundError"));
  });
  await press(lab, "Use camera");
  await expect(lab.getByRole("alert")).toContainText("No camera was found");
});
