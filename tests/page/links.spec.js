import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { done, expect, openLab, pick, pixels, press, setNumber, test, upload } from "../support.js";
import { codeFile, MESSAGES } from "./pictures.js";

const STORED = JSON.parse(readFileSync(new URL("../fixtures/links-v1.json", import.meta.url), "utf8"));
const MARKUP = `"><img src=x onerror=alert(1)> &amp; '`;

test.use({ permissions: ["clipboard-read", "clipboard-write"] });

async function copied(page, name) {
  await press(page.locator("#qr"), name);
  await expect(page.locator("#qr output")).toHaveText("Copied.");
  return page.evaluate(() => navigator.clipboard.readText());
}

test("a link, the embed code and the iframe code each restore the whole experiment", async ({
  page,
  serve,
}) => {
  await page.goto(await serve({ prefix: "/course/" }).then((origin) => `${origin}/course/`));
  const lab = page.locator("qr-denoiser");
  await openLab(lab);
  await pick(lab, "Scratched");
  await lab.getByLabel("Method").selectOption("fast");
  await press(lab, "New noise");
  await setNumber(lab, "Smoothing λ", 0.45);
  await done(page, () => lab.getByRole("textbox", { name: "Red" }).fill(MARKUP), {
    texts: expect.arrayContaining([MARKUP]),
  });
  const state = async (lab) => [
    await lab.evaluate(({ settings }) => settings),
    await pixels(lab.locator(".noisy canvas")),
  ];
  const expected = await state(lab);
  const [link, embed, iframe] = [
    await copied(page, "Copy link"),
    await copied(page, "Copy embed code"),
    await copied(page, "Copy iframe code"),
  ];
  expect(embed).not.toMatch(/<img|green=/);

  const host = await serve({ folder: null, pages: { "/embed.html": embed, "/iframe.html": iframe } });
  for (const [address, scope] of [
    [`${host}/embed.html`, page],
    [`${host}/iframe.html`, page.frameLocator("iframe")],
    [link, page],
  ]) {
    await page.goto(address);
    await expect(scope.locator(".messages bdi, td:last-child .text").first()).toHaveText(MARKUP);
    expect(await state(scope.locator("qr-denoiser"))).toEqual(expected);
    await expect(scope.locator("img")).toHaveCount(0);
  }
});

test("edits after Copy link outlast a reload, and a link over an upload adds no noise to it", async ({
  page,
  serve,
}) => {
  await page.goto(await serve());
  const lab = page.locator("qr-denoiser");
  await openLab(lab);
  await setNumber(lab, "Noise σ", 0.8);
  const link = await copied(page, "Copy link");
  await lab.getByRole("textbox", { name: "Red" }).fill("edited");
  await expect(page).toHaveURL(/edited/);
  await page.reload();
  await openLab(lab);
  await expect(lab.getByRole("textbox", { name: "Red" })).toHaveValue("edited");

  const file = await codeFile(page);
  await done(page, () => upload(lab, "code.png", file), { texts: MESSAGES });
  await page.goto(link);
  await expect.poll(() => lab.evaluate(({ hasOwnData, noise }) => [hasOwnData, noise])).toEqual([false, 0.8]);
  await done(page, () => press(lab, "Back to code.png"), { texts: MESSAGES });
  expect(await lab.evaluate(({ noise }) => noise)).toBe(0);
});

for (const [index, { tag, fragment, texts, data }] of STORED.entries()) {
  test(`stored link ${index + 1}, to ${tag}, opens whole, on the same noise`, async ({ page, serve }) => {
    await page.goto(`${await serve()}/${fragment}`);
    await done(page, undefined, { tag, ...(texts && { texts }) });
    const {
      lab: _lab,
      v: _version,
      ...settings
    } = Object.fromEntries(new URLSearchParams(fragment.slice(1)));
    const lab = page.locator(tag);
    expect(await lab.evaluate(({ settings }) => settings)).toMatchObject(settings);
    await openLab(lab);
    await expect(lab.locator(texts ? ".noisy" : ".matrices")).toBeVisible();
    const noisy = (canvas) =>
      canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.join();
    const shown = await (texts
      ? lab.locator(".noisy canvas").evaluate(noisy)
      : lab
          .locator(".matrix td")
          .allTextContents()
          .then((cells) => cells.slice(0, 6).join()));
    expect(createHash("sha256").update(shown).digest("hex").slice(0, 16)).toBe(data);
  });
}

for (const [fragment, cause] of [
  ["#lab=qr&noise=2&see", "it is cut short"],
  ["#lab=qr&noise=2&v=9", 'it has version "9"'],
  ["#lab=qr&noise=2&lambda=<b>-1&v=1", 'lambda is "<b>-1", but must be a number from 0 to 1000000'],
  ["#lab=qr&noise=2&onclick=alert(1)&v=1", '"onclick" is not a setting'],
]) {
  test(`a damaged link opens the defaults with a notice: ${cause}`, async ({ page, serve }) => {
    await page.goto(`${await serve()}/${fragment}`);
    await expect(page.locator("#notice")).toContainText(cause);
    await expect(page.locator("qr-denoiser .verdict")).toContainText(/Step [1-9]|Proven optimal/);
    await expect(page.getByRole("spinbutton", { name: "Noise σ" })).toHaveValue("0.8");
  });
}

test("a link cannot make the page fetch anything", async ({ page, serve }) => {
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(`${await serve()}/#lab=qr&src=beacon.png&method=fast&v=1`);
  await done(page);
  expect(requests.filter((url) => url.endsWith("beacon.png"))).toEqual([]);
});
