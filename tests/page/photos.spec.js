import { done, download, expect, press, setNumber, test, upload } from "../support.js";
import { codeFile, MESSAGES, withExifTurn } from "./pictures.js";

const LAB = "<qr-denoiser></qr-denoiser>";

test("an upload with a transparent border goes through noise, solver and decoder", async ({
  page,
  embed,
}) => {
  const lab = await embed(LAB);
  const file = await codeFile(page, {
    margin: 0,
    size: [300, 300],
    draw: (context, code) => context.drawImage(code, 50, 50),
  });
  await done(page, () => upload(lab, "code.png", file), { texts: MESSAGES });
  await expect(lab.locator(".verdict")).toContainText("No pixel differs");
  const withoutNoise = await lab.evaluate(({ lambda }) => lambda);
  await done(page, () => setNumber(lab, "Noise σ", 0.7), { status: "certified", texts: MESSAGES });
  expect(await lab.evaluate(({ lambda }) => lambda)).toBeGreaterThan(2 * withoutNoise);
  await expect(lab.getByRole("columnheader")).toHaveText([
    "Layer",
    "From the photo",
    "Before restoring",
    "After restoring",
  ]);
});

test("an upload with a lost layer says which one it is", async ({ page, embed }) => {
  const lab = await embed(LAB);
  const draw = (context, code) => {
    context.drawImage(code, 0, 0);
    // A stain that only the blue channel sees covers most of the data.
    Object.assign(context, { globalCompositeOperation: "lighten", fillStyle: "#00f" });
    context.fillRect(0.45 * code.width, 0.45 * code.width, 0.3 * code.width, 0.4 * code.width);
    context.fillRect(0.15 * code.width, 0.45 * code.width, 0.7 * code.width, 0.15 * code.width);
  };
  const file = await codeFile(page, { draw });
  await done(page, () => upload(lab, "stained.png", file), { texts: MESSAGES.slice(0, 2) });
  await expect(lab.locator(".source")).toContainText("blue message is missing");
});

test("going back to the generator brings back the settings that the upload replaced", async ({
  page,
  embed,
}) => {
  const lab = await embed('<qr-denoiser preset="scratched" lambda="0.25"></qr-denoiser>');
  const [before, file] = [await lab.evaluate(({ settings }) => settings), await codeFile(page)];
  await done(page, () => upload(lab, "code.png", file), { texts: MESSAGES });
  await done(page, () => press(lab, "Back to the generator"));
  expect(await lab.evaluate(({ settings, hasOwnData }) => [settings, hasOwnData])).toEqual([before, false]);
});

test("a rough JPEG is turned as its EXIF says, outlined and read", async ({ page, embed }) => {
  const lab = await embed(LAB);
  const draw = (context, code) => {
    context.fillStyle = "#998";
    context.fillRect(0, 0, 800, 400);
    context.drawImage(code, 40, 60);
  };
  const file = withExifTurn(
    await codeFile(page, { type: "image/jpeg", quality: 0.3, size: [800, 400], draw }),
  );
  await done(page, () => upload(lab, "photo.jpg", file), { texts: MESSAGES });
  const [x, y] = (await lab.locator("polygon").first().getAttribute("points")).split(/[ ,]/).map(Number);
  expect(Math.hypot(x - (400 - 92), y - 72)).toBeLessThan(2);
});

for (const way of ["drop", "paste"]) {
  test(`a picture arrives by ${way}`, async ({ page, embed }) => {
    const lab = await embed(LAB);
    const bytes = [...(await codeFile(page, { type: "image/webp" }))];
    await lab.evaluate(
      (element, [way, bytes]) => {
        const data = new DataTransfer();
        data.items.add(new File([new Uint8Array(bytes)], "code.webp", { type: "image/webp" }));
        if (way === "drop")
          element.dispatchEvent(new DragEvent("drop", { dataTransfer: data, bubbles: true }));
        else document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData: data, bubbles: true }));
      },
      [way, bytes],
    );
    await done(page, undefined, { texts: MESSAGES });
  });
}

test("where finding fails, dragged corners read the code", async ({ page, embed }) => {
  const lab = await embed(LAB);
  const draw = (context, code) => {
    context.drawImage(code, 0, 0);
    context.fillStyle = "white";
    for (const [x, y] of [
      [60, 60],
      [240, 60],
      [60, 240],
    ])
      context.fillRect(x - 12, y - 12, 48, 48);
  };
  const file = await codeFile(page, { moduleSize: 12, draw });
  await done(page, () => upload(lab, "torn.png", file), { texts: [] });
  await expect(lab.locator(".source")).toContainText("no code found");
  await expect(lab.locator(".verdict")).toContainText("only reduced to eight colours");
  await press(lab, "Best λ");
  await expect(lab.getByText("estimated from the noise and the module size")).toBeVisible();

  const corners = {
    "Top left": [49, 47],
    "Top right": [301, 49],
    "Bottom right": [299, 301],
    "Bottom left": [47, 299],
  };
  for (const [name, point] of Object.entries(corners)) {
    await lab.getByRole("button", { name: `${name} corner` }).hover();
    const { x, y, width } = await lab.locator(".photo").boundingBox();
    await page.mouse.down();
    await page.mouse.move(x + (point[0] * width) / 348, y + (point[1] * width) / 348);
    // The answer to the last drag arrives while this one is under way.
    if (name === "Top right") await expect(lab.locator(".source")).toContainText("within these corners");
    await page.mouse.up();
  }
  await done(page, undefined, { texts: MESSAGES });
});

test("payloads stay text, only web addresses become links, and binary ones download", async ({
  page,
  embed,
}) => {
  const lab = await embed(LAB);
  const messages = ["<img src=x onerror=alert(1)>", "javascript:alert(1)", new Uint8Array([0, 255, 7])];
  const file = await codeFile(page, { messages });
  await done(page, () => upload(lab, "<b>bold.png", file), { texts: [messages[0], messages[1], null] });
  await expect(lab.locator("td:last-child .text")).toHaveText([messages[0], messages[1], "00 ff 07"]);
  await expect(lab.locator(".source")).toContainText("<b>bold.png");
  await expect(lab.locator(".payloads :is(a, img), .source b")).toHaveCount(0);
  const { content } = await download(page, () =>
    lab.getByRole("button", { name: "Download 3 bytes" }).last().click(),
  );
  expect([...content]).toEqual([0, 255, 7]);
});

test("the simulated print is found, calibrated and read", async ({ page, embed }) => {
  const lab = await embed('<qr-denoiser autoplay preset="printed" red="a" green="b" blue="c"></qr-denoiser>');
  await done(page, undefined, { texts: ["a", "b", "c"] });
  await expect(lab.locator(".source")).toContainText("21 × 21 modules, read whole");
});

test("src loads a picture, and keeps the page's own noise", async ({ page, embed }) => {
  const lab = await embed('<qr-denoiser autoplay src="code.png" noise="0.5"></qr-denoiser>', {
    pages: { "/code.png": await codeFile(page) },
  });
  await done(page, undefined, { texts: MESSAGES });
  await expect(lab.getByRole("spinbutton", { name: "Noise σ" })).toHaveValue("0.5");
});
