import { expectToFit } from "../hosts/support.js";
import { course, done, expect, press, test } from "../support.js";

const SIZES = [
  [1240, 700],
  [960, 420],
  [690, 700],
  [360, 640],
];

for (const markup of [
  "<qr-denoiser",
  '<qr-denoiser panels="iterate verdict"',
  '<qr-denoiser preset="blurred"',
  "<frame-denoiser",
]) {
  test(`${markup} fit> fits boxes of any shape`, async ({ page, embed }) => {
    const lab = await embed(`<div id="box" style="height: 600px">${markup} fit autoplay speed="10"></div>`, {
      staysClosed: true,
    });
    await done(page);
    for (const [width, height] of SIZES) {
      const box = page.locator("#box");
      await box.evaluate(
        (element, style) => element.setAttribute("style", style),
        `width: ${width}px; height: ${height}px`,
      );
      expect(await lab.boundingBox()).toEqual(await box.boundingBox());
      await expectToFit(lab, await box.boundingBox());
    }
  });
}

test("full screen makes the picture and the text large, and gives the page back", async ({ page, embed }) => {
  await page.setViewportSize({ width: 1920, height: 1080 });
  const lab = await embed(
    '<qr-denoiser autoplay panels="iterate verdict" style="width: 600px; margin-top: 1500px"></qr-denoiser>',
  );
  await lab.scrollIntoViewIfNeeded();
  await done(page);
  const textSize = () =>
    lab.locator(".verdict").evaluate((line) => Number.parseFloat(getComputedStyle(line).fontSize));
  await lab.getByRole("button", { name: "Full screen" }).scrollIntoViewIfNeeded();
  const scrolled = await page.evaluate(() => scrollY);
  await press(lab, "Full screen");
  await expect.poll(textSize).toBeGreaterThan(26);
  await press(lab, "Close the lab");
  expect((await lab.locator(".iterate canvas").boundingBox()).height).toBeGreaterThan(650);
  await press(lab, "Open the lab");
  await expect(lab.getByRole("textbox", { name: "Red" })).toBeVisible();
  await page.evaluate(() =>
    document.addEventListener("keydown", ({ key }) => Object.assign(globalThis, { key }), true),
  );
  await page.keyboard.press("PageDown");
  expect(await page.evaluate(() => globalThis.key)).toBeUndefined();
  await press(lab, "Leave full screen");
  await expect.poll(textSize).toBe(14);
  await expect(lab.getByRole("button", { name: "Full screen" })).toBeFocused();
  await expect.poll(() => page.evaluate(() => scrollY)).toBe(scrolled);
  await lab.evaluate(({ style }) => style.setProperty("--denoiser-font-size", "20px"));
  expect(await textSize()).toBe(20);
});

test("a lab follows its own ground and scheme, else the system, and is white on paper", async ({
  page,
  embed,
}) => {
  const lab = await embed("<frame-denoiser></frame-denoiser>");
  const [frame, dark, light] = [lab.locator(".lab"), "rgb(28, 29, 33)", "rgb(236, 236, 241)"];
  const set = (name, value) =>
    lab.evaluate(({ style }, property) => style.setProperty(...property), [name, value]);
  await expect(frame).toHaveCSS("color", dark);
  await page.emulateMedia({ colorScheme: "dark" });
  await expect(frame).toHaveCSS("color", light);
  await set("--denoiser-scheme", "light");
  await expect(frame).toHaveCSS("color", dark);
  await page.emulateMedia({ colorScheme: "light" });
  await set("--denoiser-scheme", "");
  await set("--denoiser-background", "navy");
  await expect(frame).toHaveCSS("color", light);
  await set("--denoiser-scheme", "dark");
  await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
  for (const part of [frame, lab.locator(".stage")])
    await expect(part).toHaveCSS("background-color", "rgb(255, 255, 255)");
});

test("a host that captures keys gets only those that the lab does not use", async ({ page, embed }) => {
  const lab = await embed(`<qr-denoiser></qr-denoiser>
    <script>heard = []; for (const type of ["keydown", "keyup"]) document.addEventListener(type, ({ key }) => heard.push(key), true)</script>`);
  await lab.getByRole("textbox", { name: "Red" }).pressSequentially("a/ ");
  for (const key of ["ArrowLeft", "PageDown", "a"])
    await lab.getByRole("slider", { name: "Noise σ" }).press(key);
  await lab.locator(".iterate .frame").press("ArrowUp");
  await lab.getByRole("button", { name: "Step" }).press("ArrowRight");
  expect(await page.evaluate(() => heard)).toEqual(
    ["PageDown", "a", "ArrowRight"].flatMap((key) => [key, key]),
  );
  await expect(lab).toHaveJSProperty("noise", 0.79);
});

test("the copied iframe follows its lab's height, or else the lab fits the iframe", async ({
  page,
  context,
  serve,
}) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.goto(`${await serve()}/#lab=qr&method=fast&speed=10&v=1`);
  await done(page);
  await press(page.locator("#qr"), "Open the lab");
  await press(page.locator("#qr"), "Copy iframe code");
  const code = await page.evaluate(() => navigator.clipboard.readText());
  const stripped = code.replace(/<script>.*/s, "");
  const column = (markup, width) => course(`<div style="width: ${width}px">${markup}</div>`);
  const pages = {
    "/a.html": column(code, 690),
    "/b.html": column(stripped, 690),
    "/c.html": column(stripped, 360),
  };
  const host = await serve({ folder: null, pages });
  const lab = page.frameLocator("iframe").locator("qr-denoiser");
  const misfit = async () =>
    Math.abs((await lab.boundingBox()).height - (await page.locator("iframe").boundingBox()).height);
  for (const [path, fit] of [
    ["a", false],
    ["b", true],
    ["c", true],
  ]) {
    await page.goto(`${host}/${path}.html`);
    await expect(lab.locator(".verdict")).toContainText("Proven optimal");
    await expect.poll(misfit).toBeLessThan(2);
    await expect(lab).toHaveJSProperty("fit", fit);
  }
});
