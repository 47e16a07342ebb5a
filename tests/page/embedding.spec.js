import { copyFileSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { course, done, expect, root, setNumber, test } from "../support.js";

const BOTH = `<qr-denoiser autoplay controls="none" panels="noisy iterate"></qr-denoiser>
  <frame-denoiser autoplay preset="directions" speed="10" controls="none" panels="scene"></frame-denoiser>`;

async function expectBothToWork(page) {
  await expect
    .poll(() => page.evaluate(() => finished.map(({ tag, status }) => `${tag} ${status}`).sort()))
    .toEqual(["frame-denoiser certified", "qr-denoiser certified"]);
  await expect
    .poll(() => page.locator("denoiser-scene canvas").evaluate(({ width }) => width))
    .toBeGreaterThan(300);
  await expect(page.locator(".notice")).toHaveCount(0);
  expect(page.workers()).toHaveLength(2);
}

async function openCourse(page, serve, markup, headers) {
  await page.goto(await serve({ folder: null, pages: { "/index.html": course(markup) }, headers }));
}

test.use({ viewport: { width: 900, height: 1200 } });

for (const [name, headers] of [
  ["a CDN", { "access-control-allow-origin": "*" }],
  ["a host without CORS", {}],
]) {
  test(`the script works from a sub-path of ${name}`, async ({ page, serve }) => {
    const origin = await serve({ prefix: "/lib/v1/", headers });
    await openCourse(page, serve, `<script src="${origin}/lib/v1/embed.js"></script>${BOTH}`);
    await expectBothToWork(page);
  });
}

test("a host may send the wrong type for .wasm, and the script may be included twice", async ({
  page,
  embed,
}) => {
  await embed(`${BOTH}<script src="embed.js"></script>`, { types: { ".wasm": "text/plain" } });
  await expectBothToWork(page);
});

test("a page in another encoding than UTF-8 shows a lab's symbols as they are", async ({ page, serve }) => {
  const markup = course('<script src="embed.js"></script><qr-denoiser></qr-denoiser>');
  await page.goto(await serve({ pages: { "/index.html": markup.replace("utf-8", "windows-1252") } }));
  expect(await page.evaluate(() => document.characterSet)).toBe("windows-1252");
  await expect(page.getByRole("slider", { name: "Noise σ" })).toBeVisible();
});

test("the module defines the same elements", async ({ page, serve }) => {
  const origin = await serve({ headers: { "access-control-allow-origin": "*" } });
  await openCourse(page, serve, `<script type="module" src="${origin}/elements.js"></script>${BOTH}`);
  await expectBothToWork(page);
});

test("the documented Content Security Policy is enough, with no violation", async ({ page, serve }) => {
  const origin = await serve({ headers: { "access-control-allow-origin": "*" } });
  await page.addInitScript(() => {
    globalThis.violations = [];
    addEventListener("securitypolicyviolation", (event) => violations.push(event.violatedDirective));
  });
  const policy = `default-src 'none'; script-src ${origin} 'wasm-unsafe-eval'; connect-src ${origin}; worker-src blob:`;
  await openCourse(
    page,
    serve,
    `<script src="${origin}/embed.js"></script>${BOTH.replace('controls="none" panels="noisy iterate"', "")}`,
    { "content-security-policy": policy },
  );
  await page.locator("frame-denoiser").scrollIntoViewIfNeeded();
  await expectBothToWork(page);
  expect(await page.evaluate(() => violations)).toEqual([]);
});

for (const [policy, advice] of [
  ["default-src 'self'; worker-src blob:", "Add 'wasm-unsafe-eval' to script-src"],
  ["default-src 'self'; script-src 'self' 'wasm-unsafe-eval'", "add blob: to worker-src"],
]) {
  test(`under a stricter policy the element says: ${advice}`, async ({ embed }) => {
    const lab = await embed("<qr-denoiser autoplay></qr-denoiser>", {
      headers: { "content-security-policy": policy },
    });
    await expect(lab.getByRole("alert")).toContainText(advice);
  });
}

test("the iframe address works in a sandbox on another origin", async ({ page, serve }) => {
  const address = `${await serve({ prefix: "/labs/" })}/labs/embed.html#lab=qr&message=abc&controls=noise&v=1`;
  await openCourse(
    page,
    serve,
    `<iframe src="${address}" sandbox="allow-scripts" width="800" height="900"></iframe>`,
  );
  await expect(page.frameLocator("iframe").locator(".messages bdi")).toHaveText(["a", "b", "c"]);
});

test("the single file works alone from file://, offline", async ({ page, context }, { outputDir }) => {
  mkdirSync(outputDir, { recursive: true });
  copyFileSync(join(root, "dist", "offline.html"), join(outputDir, "lab.html"));
  await context.setOffline(true);
  await page.goto(`${pathToFileURL(join(outputDir, "lab.html"))}#lab=frames&preset=directions&speed=10&v=1`);
  await page.locator("frame-denoiser").scrollIntoViewIfNeeded();
  await page.locator("qr-denoiser").scrollIntoViewIfNeeded();
  await expectBothToWork(page);
});

test("two dozen elements under hostile CSS wake in view, stay apart and clean up", async ({
  page,
  embed,
}) => {
  const lost = [];
  page.on("console", (message) => /too many active/i.test(message.text()) && lost.push(message.text()));
  const elements = Array.from({ length: 24 }, (_, at) =>
    at % 4 === 0
      ? `<qr-denoiser id="lab${at}" autoplay speed="10" message="no. ${at}" module-size="3" noise="0.3" lambda="0.2"></qr-denoiser>`
      : `<frame-denoiser id="lab${at}" autoplay speed="10" preset="directions" seed="${at}" panels="scene" controls="none"></frame-denoiser>`,
  );
  const css = `* { font: italic 40px/3 serif !important; color: red !important; letter-spacing: 9px !important; text-transform: uppercase !important }
    html { font-size: 2px !important } canvas, button, div { display: none !important }`;
  const first = await embed(`<style>${css}</style>${elements.join("")}`);
  await done(page, undefined, { id: "lab0" });
  expect(page.workers().length).toBeLessThan(5);
  const style = await first
    .locator(".verdict")
    .evaluate((line) =>
      ["fontSize", "fontStyle", "letterSpacing", "textTransform"].map((name) => getComputedStyle(line)[name]),
    );
  expect(style).toEqual(["14px", "normal", "normal", "none"]);

  for (let at = 4; at < 24; at++) {
    await page.locator(`#lab${at}`).scrollIntoViewIfNeeded();
    if (at % 4 === 0)
      await expect(page.locator(`#lab${at} .messages bdi`).last()).toContainText(String(at % 10));
    else
      await expect
        .poll(() => page.locator(`#lab${at} canvas`).evaluate(({ width }) => width))
        .toBeGreaterThan(300);
  }
  expect(lost).toEqual([]);
  await page.evaluate(() => document.body.replaceChildren());
  await expect.poll(() => page.workers().length).toBe(0);
});

test("a removed element can be collected, and one put back runs again", async ({ page, embed }) => {
  await embed(BOTH);
  await expectBothToWork(page);
  await done(page, () => page.evaluate(() => document.body.append(document.querySelector("qr-denoiser"))), {
    tag: "qr-denoiser",
  });
  await page.evaluate(() => {
    globalThis.removed = [...document.querySelectorAll("qr-denoiser, frame-denoiser")].map(
      (element) => new WeakRef(element),
    );
    document.body.replaceChildren();
  });
  const alive = async () => {
    await page.requestGC();
    return page.evaluate(() => removed.flatMap((reference) => reference.deref()?.localName ?? []));
  };
  await expect.poll(alive).toEqual([]);
});

test("attributes and properties are live, also when set before the script loads", async ({ page, serve }) => {
  const early =
    '<qr-denoiser autoplay></qr-denoiser><script>document.querySelector("qr-denoiser").message = "abc"</script>';
  await page.goto(
    `${await serve({ pages: { "/course.html": course(`${early}<script src="embed.js"></script>`) } })}/course.html`,
  );
  const lab = page.locator("qr-denoiser");
  await done(page, undefined, { texts: ["a", "b", "c"] });
  await done(page, () => lab.evaluate((element) => element.setAttribute("message", "xyz")), {
    texts: ["x", "y", "z"],
  });
  await done(page, () =>
    lab.evaluate((element) => Object.assign(element, { lambda: 0.25, controls: "lambda" }).id),
  );
  await expect(lab.getByRole("slider")).toHaveCount(1);
  await expect(lab.getByRole("spinbutton")).toHaveValue("0.25");
});

test("custom properties theme it", async ({ embed }) => {
  const lab = await embed(
    '<qr-denoiser style="--denoiser-accent: rgb(0, 90, 0); --denoiser-font: serif"></qr-denoiser>',
  );
  await expect(lab.getByRole("button", { name: "Play" })).toHaveCSS("background-color", "rgb(0, 90, 0)");
  await expect(lab.locator(".verdict")).toHaveCSS("font-family", "serif");
});

for (const [tag, kilobytes, first, canvas] of [
  ["qr-denoiser", 300, [], ".iterate canvas"],
  ["frame-denoiser", 450, ["embed-3d.js"], "denoiser-scene canvas"],
]) {
  test(`<${tag}> shows its iterates within ${kilobytes} KB gzipped, while the rest is on its way`, async ({
    page,
    embed,
  }) => {
    const files = ["embed.js", "relaxed-denoise-solvers.wasm", ...first];
    const weights = files.map((file) => gzipSync(readFileSync(join(root, "dist", file))).length);
    expect(weights.reduce((sum, weight) => sum + weight)).toBeLessThanOrEqual(1000 * kilobytes);
    const held = [];
    const isLater = ({ pathname }) => /\.(js|wasm)$/.test(pathname) && !files.includes(pathname.slice(1));
    await page.route(isLater, (route) => held.push(route));
    const lab = await embed(`<${tag} autoplay></${tag}>`, { staysClosed: true });
    await expect(lab.locator(".verdict")).toContainText("Proven optimal");
    const colours = (element) =>
      new Set(new Uint32Array(element.getContext("2d").getImageData(0, 0, 200, 200).data.buffer)).size;
    await expect.poll(() => lab.locator(canvas).evaluate(colours)).toBeGreaterThan(4);
    // A slider answers meanwhile.
    await setNumber(lab, "Smoothing λ", 0.01);
    await expect(lab.locator(".stage")).toContainText(/Restored (2\d% wrong|1\d° off)/);

    const later = held.map((route) => route.request().url().split("/").at(-1));
    expect(later).toEqual(tag === "qr-denoiser" ? ["relaxed-denoise-scanner.wasm"] : []);
    await Promise.all(held.map((route) => route.continue()));
    await done(page, undefined, { status: "certified" });
  });
}
