import { decode, decodeFrames } from "modern-gif";
import { done, download, expect, press, test } from "../support.js";

/** Decodes a PNG in the page, and gives its size and how many colours it has. */
function examined(page, png) {
  return page.evaluate(async (bytes) => {
    const bitmap = await createImageBitmap(
      new Blob([Uint8Array.from(atob(bytes), (letter) => letter.charCodeAt(0))]),
    );
    const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext("2d");
    context.drawImage(bitmap, 0, 0);
    const { data, width } = context.getImageData(0, 0, bitmap.width, bitmap.height);
    return { width, colours: new Set(new Uint32Array(data.buffer)).size };
  }, png.toString("base64"));
}

for (const [markup, names] of [
  [
    "<qr-denoiser autoplay></qr-denoiser>",
    ["noisy", "plain-threshold", "restored", "error", "gap-to-the-optimum-at-most"],
  ],
  [
    "<frame-denoiser autoplay></frame-denoiser>",
    ["3d-view", "gap-to-the-optimum-at-most", "components-of-vector-1"],
  ],
]) {
  test(`every figure of ${markup} is saved, by code that loads only then`, async ({
    page,
    embed,
  }, testInfo) => {
    const requests = [];
    page.on("request", (request) => requests.push(request.url()));
    const lab = await embed(markup);
    await done(page);
    expect(requests.filter((url) => url.includes("export"))).toEqual([]);
    const saved = [];
    for (const button of await lab.getByRole("button", { name: /^Save “/ }).all()) {
      const { name, content } = await download(page, () => button.click());
      await testInfo.attach(name, { body: content, contentType: "image/png" });
      const { width, colours } = await examined(page, content);
      expect([width, colours > 20]).toEqual([1400, true]);
      saved.push(name);
    }
    expect(saved).toEqual(names.map((name) => `${name}.png`));
  });

  test(`the run of ${markup} is saved as GIF and CSV, even before it was played`, async ({ page, embed }) => {
    const lab = await embed(markup.replace("autoplay", ""));
    const { content } = await download(page, () => press(lab, "Run as GIF"));
    const gif = new Uint8Array(content).buffer;
    const frames = decodeFrames(gif).map(({ data }) => Buffer.from(data).toString("base64"));
    expect(decode(gif).width).toBe(720);
    expect(new Set(frames).size).toBeGreaterThan(4);

    const csv = await download(page, () => press(lab, "Convergence as CSV"));
    const [names, ...rows] = String(csv.content)
      .trim()
      .split("\n")
      .map((line) => line.split(","));
    const last = Object.fromEntries(names.map((name, at) => [name, Number(rows.at(-1)[at])]));
    const { iterations, objective, lowerBound } = await lab.evaluate((element) => element.result());
    expect(last).toMatchObject({ step: iterations, objective, lower_bound: lowerBound });
    expect(rows[0][0]).toBe("0");
  });
}

test("a lab that is printed asleep says so, and an eager one has run", async ({ page, embed }) => {
  await embed(`<div style="height: 3000px"></div><qr-denoiser id="lazy" autoplay></qr-denoiser>
    <qr-denoiser id="eager" autoplay loading="eager"></qr-denoiser>`);
  await done(page, undefined, { id: "eager" });
  expect(page.workers()).toHaveLength(1);
  await expect(page.locator("#lazy .unstarted")).toBeHidden();
  await page.emulateMedia({ media: "print" });
  await expect(page.locator("#lazy .unstarted")).toBeVisible();
  await expect(page.locator("#eager .verdict")).toContainText("Proven optimal");
  await expect(page.locator("#eager").getByRole("button")).toHaveCount(0);
});

for (const way of ["its Print button", "the browser's own Print"]) {
  test(`by ${way}, the lesson's figures are finished and light, also those that were rewound`, async ({
    page,
    serve,
  }, testInfo) => {
    await page.emulateMedia({ colorScheme: "dark" });
    await page.goto(`${await serve()}/lesson.html`);
    await page.locator("#first-lab").evaluate((lab) => lab.reset());
    await page.locator("[name=threshold]").getByLabel("Timeline").fill("0");
    await page.evaluate(() => {
      globalThis.print = () => document.body.classList.add("asked-to-print");
    });
    if (way === "its Print button") await press(page, "Print");
    await page
      .locator(way === "its Print button" ? ".asked-to-print" : ".ready-for-paper")
      .waitFor({ timeout: 100_000 });
    // A lab that is changed later goes onto paper as it is then.
    await page.locator("#first-lab").evaluate((lab) => Object.assign(lab, { noise: 0.5 }));
    await expect(page.locator(".twin").first().locator(".noisy figcaption")).toContainText("σ = 0.5");
    await expect(page.locator(".twin").first().locator(".verdict")).toContainText("Proven");
    await page.evaluate(() => {
      // It runs after the figures' own listeners, and so sees what goes onto the paper.
      addEventListener("beforeprint", () => {
        const figures = [...document.querySelectorAll("denoiser-figure")].map(
          ({ shadowRoot }) => shadowRoot.firstChild,
        );
        const roots = [...document.querySelectorAll(".twin"), ...figures].map(({ shadowRoot }) => shadowRoot);
        const all = (selector) => roots.flatMap((root) => [...root.querySelectorAll(selector)]);
        const pixelsOf = (canvas) =>
          canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
        // An error picture is rightly all black where no pixel is wrong.
        const canvases = all(".stage :not(.error) > * > canvas, .gap canvas, .rival canvas");
        globalThis.printed = {
          figures: roots.length,
          unstarted: all(".unstarted").length,
          unfinished: all(".verdict").filter(({ textContent }) =>
            /Step|…|not yet|reached a|The gap/.test(textContent),
          ).length,
          rewound: all("[aria-label=Timeline]").filter(({ value, max }) => value !== max).length,
          hasManyCanvases: canvases.length > 20,
          blank: canvases.filter((canvas) => new Set(new Uint32Array(pixelsOf(canvas).buffer)).size < 2)
            .length,
          dark: all("denoiser-scene canvas").filter((canvas) => pixelsOf(canvas)[1] < 200).length,
          folded: document.querySelectorAll("details:not([open])").length,
        };
      });
    });
    await page.pdf({ format: "A4", path: testInfo.outputPath("lesson.pdf") });
    expect(await page.evaluate(() => globalThis.printed)).toEqual({
      figures: 19,
      unstarted: 0,
      unfinished: 0,
      rewound: 0,
      hasManyCanvases: true,
      blank: 0,
      dark: 0,
      folded: 0,
    });
    await expect(page.locator("details[open]")).toHaveCount(0);
    await page.emulateMedia({ media: "print" });
    await expect(
      page.locator(":is(qr-denoiser, frame-denoiser):not(.twin)").filter({ visible: true }),
    ).toHaveId("exercise-lab");
  });
}
