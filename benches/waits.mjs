// The places where somebody waits: Best ρ, long logs, large maps and folders of photographs.
// With `BASELINE=path/to/another/checkout`, that one is built and timed in turns with this one.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "@playwright/test";
import { preview } from "vite";
import { executable, root, run } from "../scripts/shell.mjs";
import { fullChromium } from "../scripts/webdriver.mjs";
import { builtPackage, crystalMap, heading, log, row } from "./problems.mjs";

/** @typedef {import("@playwright/test").Browser} Browser */
/** @typedef {(checkout: string) => Promise<number> | number} Timing Gives seconds, or NaN if the work was refused. */

const ROUNDS = 2;
const PHOTOGRAPHS = 12;

/** @param {string} program @param {string[]} args */
function secondsOf(program, args) {
  const start = performance.now();
  const { status } = spawnSync(program, args, { stdio: "ignore" });
  return status === 0 ? (performance.now() - start) / 1e3 : Number.NaN;
}

/** @param {string[]} args @returns {Timing} */
const command =
  (...args) =>
  (checkout) =>
    secondsOf(executable(join(checkout, "target", "release"), "relaxed-denoise"), args);

/** @param {string} file @returns {Timing} */
const cleaningInNode = (file) => (checkout) =>
  secondsOf(process.execPath, [
    "--input-type=module",
    "--eval",
    `const { clean, init, readFrames, writeFrames } = await import(process.argv[1]);
    await init();
    const bytes = (await import("node:fs")).readFileSync(process.argv[2]);
    writeFrames(bytes, clean(readFrames(bytes)).solution);`,
    pathToFileURL(join(checkout, "dist", "index.js")).href,
    file,
  ]);

/** @param {Browser} browser @param {string} tag @param {string} name @returns {Timing} */
const searching = (browser, tag, name) => async (checkout) => {
  const server = await preview({
    root: checkout,
    configFile: false,
    preview: { host: "127.0.0.1", port: 0 },
  });
  const page = await browser.newPage();
  await page.goto(server.resolvedUrls?.local[0] ?? "");
  const lab = page.locator(tag);
  await lab.scrollIntoViewIfNeeded();
  await lab
    .getByText(/Proven optimal after/)
    .first()
    .waitFor({ timeout: 60_000 });
  await lab.getByRole("button", { name: "Open the lab" }).click();
  await lab.getByText("Model", { exact: true }).click();
  await page.waitForTimeout(1500);
  const ms = await lab.getByRole("button", { name, exact: true }).evaluate(async (button) => {
    const start = performance.now();
    /** @type {HTMLElement} */ (button).click();
    do await new Promise((resolve) => setTimeout(resolve, 20));
    while (button.textContent?.includes("Stop"));
    return performance.now() - start;
  });
  await page.close();
  await server.close();
  return ms / 1e3;
};

/** A JPEG of 12 megapixels, with a code on a grainy ground. @param {Browser} browser */
async function photograph(browser) {
  const { width, data } = (await builtPackage()).compose(Array(3).fill("https://example.org"), {
    moduleSize: 30,
  });
  const page = await browser.newPage();
  const address = await page.evaluate(
    ({ width, rgba }) => {
      const canvas = Object.assign(document.createElement("canvas"), { width: 4000, height: 3000 });
      const ground = new ImageData(canvas.width, canvas.height);
      ground.data.forEach((_, at) => {
        ground.data[at] = at % 4 === 3 ? 255 : 100 + (Math.imul(at >> 2, (at >> 2) + 0x9e3779b9) >>> 28);
      });
      canvas.getContext("2d")?.putImageData(ground, 0, 0);
      const code = Uint8ClampedArray.from(atob(rgba), (letter) => letter.charCodeAt(0));
      canvas.getContext("2d")?.putImageData(new ImageData(code, width), 900, 700);
      return canvas.toDataURL("image/jpeg", 0.9);
    },
    { width, rgba: Buffer.from(data).toString("base64") },
  );
  await page.close();
  return Buffer.from(address.slice(address.indexOf(",") + 1), "base64");
}

export async function measureWaits() {
  const baseline = process.env.BASELINE ? [resolve(process.env.BASELINE)] : [];
  for (const cwd of baseline) run(process.execPath, ["scripts/build.mjs"], { cwd });
  const checkouts = [root, ...baseline];
  for (const cwd of checkouts)
    run("cargo", ["build", "--release", "--locked", "-p", "relaxed-denoise-cli"], { cwd });

  const browser = await chromium.launch(fullChromium());
  const folder = mkdtempSync(join(tmpdir(), "waits-"));
  const file = (/** @type {string} */ name, /** @type {string | Buffer} */ content) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  const shortLog = file("short.csv", log(100_000));
  const longLog = file("long.csv", log(1_000_000));
  const photographs = Array(PHOTOGRAPHS).fill(file("photograph.jpg", await photograph(browser)));
  /** @type {[string, Timing][]} */
  const cases = [
    ["Best ρ in the QR lab", searching(browser, "qr-denoiser", "Best ρ")],
    ["Best λ in the QR lab", searching(browser, "qr-denoiser", "Best λ")],
    ["Best ρ in the frame lab", searching(browser, "frame-denoiser", "Best ρ")],
    ["100,000 rotations, with the command", command("clean", shortLog)],
    ["A million rotations, with the command", command("clean", longLog)],
    ["100,000 rotations, in Node", cleaningInNode(shortLog)],
    ["A million rotations, in Node", cleaningInNode(longLog)],
    ["A map of a million pixels, with the command", command("clean", file("map.ctf", crystalMap(1000)))],
    [`${PHOTOGRAPHS} photographs of 12 MP, with the command`, command("scan", ...photographs)],
  ];
  heading("Work", "Time (s)", ...(baseline.length ? ["Baseline (s)", "Speed-up"] : []));
  for (const [name, timing] of cases) {
    const least = checkouts.map(() => Number.POSITIVE_INFINITY);
    for (let round = 0; round < ROUNDS; round++)
      for (const [at, checkout] of checkouts.entries())
        least[at] = Math.min(least[at] ?? 0, await timing(checkout));
    const [ours = 0, theirs] = least;
    const cells = theirs === undefined ? [ours] : [ours, theirs, theirs / ours];
    row(name, ...cells.map((cell) => (Number.isNaN(cell) ? "refused" : cell)));
  }
  await browser.close();
  rmSync(folder, { recursive: true });
}
