// How the main page feels in Chromium.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { chromium } from "@playwright/test";
import { preview } from "vite";
import { root } from "../scripts/shell.mjs";
import { fullChromium } from "../scripts/webdriver.mjs";
import { crystalMap, heading, quantile, row } from "./problems.mjs";

/** @typedef {import("@playwright/test").Page} Page */
/** @typedef {{ tag: string, paints: number[], longTasks: number[], restoredAt?: number, memory?: WebAssembly.Memory }} Probe */

/** Runs in the page. A paint is a new picture: of the iterate or the noise, in 3D, or of a map. */
function installProbe() {
  /** @type {Probe} */
  const probe = { tag: "qr-denoiser", paints: [], longTasks: [] };
  Object.assign(globalThis, { probe });
  new PerformanceObserver((list) =>
    probe.longTasks.push(...list.getEntries().map(({ duration }) => duration)),
  ).observe({ type: "longtask" });
  for (const method of /** @type {const} */ (["putImageData", "drawImage"])) {
    const original = CanvasRenderingContext2D.prototype[method];
    /** @this {CanvasRenderingContext2D} @param {unknown[]} args */
    function recording(...args) {
      Reflect.apply(original, this, args);
      // Both labs are in sight, and only the one that is being timed counts.
      const root = /** @type {ShadowRoot} */ (this.canvas.getRootNode());
      if (
        !this.canvas.closest(".iterate, .noisy, denoiser-scene, denoiser-map") ||
        root.host?.localName !== probe.tag
      )
        return;
      probe.paints.push(performance.now());
      const verdict = document.querySelector("qr-denoiser")?.shadowRoot?.querySelector(".verdict");
      queueMicrotask(
        () =>
          /Proven optimal after/.test(verdict?.textContent ?? "") &&
          Object.assign(probe, { restoredAt: probe.restoredAt ?? performance.now() }),
      );
    }
    Object.assign(CanvasRenderingContext2D.prototype, { [method]: recording });
  }
}

/** @param {Page} page @returns {Promise<Probe>} */
const probeOf = (page) => page.evaluate(() => Reflect.get(globalThis, "probe"));

/** @param {Page} page @param {string} tag */
const finished = (page, tag) =>
  page
    .locator(`${tag} .verdict`)
    .getByText(/Proven optimal after|Not tight|ead (whole )?after/)
    .waitFor({ timeout: 60_000 });

/**
 * From now on only this lab's paints count. The flight is held, since each of its frames would pass for an answer.
 * @param {Page} page @param {string} tag
 */
async function watch(page, tag) {
  const hold = page.getByRole("button", { name: "Hold the flight" });
  if (await hold.count()) await hold.click();
  await page.evaluate((tag) => Object.assign(Reflect.get(globalThis, "probe"), { tag, longTasks: [] }), tag);
}

/**
 * The time that scripts take for each frame of the flight, by the browser's own count.
 * @param {Page} page
 */
async function scriptMsAFrame(page) {
  await finished(page, "frame-denoiser");
  await page.evaluate(() => Object.assign(Reflect.get(globalThis, "probe"), { tag: "frame-denoiser" }));
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable");
  const sample = async () => {
    const { metrics } = await session.send("Performance.getMetrics");
    const seconds = metrics.find(({ name }) => name === "ScriptDuration")?.value ?? 0;
    return { ms: 1000 * seconds, frames: (await probeOf(page)).paints.length };
  };
  const before = await sample();
  await page.waitForTimeout(2000);
  const after = await sample();
  return (after.ms - before.ms) / (after.frames - before.frames);
}

/**
 * Moves a slider, and gives the time until the next picture, and until the next frame with a new verdict.
 * @param {Page} page @param {string} tag @param {string} name @param {number} by
 */
function nudge(page, tag, name, by) {
  return page
    .locator(tag)
    .getByRole("slider", { name })
    .evaluate(async (slider, by) => {
      const { paints } = Reflect.get(globalThis, "probe");
      const verdict = /** @type {ShadowRoot} */ (slider.getRootNode()).querySelector(".verdict");
      const [count, text, start] = [paints.length, verdict?.textContent, performance.now()];
      /** @type {HTMLInputElement} */ (slider).stepUp(by);
      slider.dispatchEvent(new Event("input"));
      let moved = Number.POSITIVE_INFINITY;
      while (paints.length === count) {
        await new Promise(requestAnimationFrame);
        if (paints.length > count || verdict?.textContent !== text)
          moved = Math.min(moved, performance.now() - start);
      }
      return { moved, painted: paints[count] - start };
    }, by);
}

/** @param {Page} page @param {string} file */
async function openMap(page, file) {
  const lab = page.locator("frame-denoiser");
  await lab.scrollIntoViewIfNeeded();
  await finished(page, "frame-denoiser");
  await watch(page, "frame-denoiser");
  const input = lab.locator("input[type=file]");
  const wait = input.evaluate(async (input) => {
    await new Promise((resolve) => input.addEventListener("change", resolve, { capture: true }));
    const [{ paints }, start] = [Reflect.get(globalThis, "probe"), performance.now()];
    const count = paints.length;
    while (paints.length === count) await new Promise((resolve) => setTimeout(resolve, 20));
    return paints[count] - start;
  });
  await page.waitForTimeout(1000);
  await input.setInputFiles(file);
  return wait;
}

/** The page's heap and buffers and the worker's, WebAssembly memory included. @param {Page} page */
async function megabytes(page) {
  await page.waitForTimeout(1000);
  const { bytes } = await page.evaluate(() =>
    Reflect.get(performance, "measureUserAgentSpecificMemory").call(performance),
  );
  return bytes / 1e6;
}

export async function measureBrowser() {
  // Only an isolated page may measure its memory.
  const headers = {
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Embedder-Policy": "require-corp",
  };
  const server = await preview({ root, configFile: false, preview: { host: "127.0.0.1", port: 0, headers } });
  const browser = await chromium.launch(fullChromium("--enable-blink-features=ForceEagerMeasureMemory"));
  const open = async (restMs = 0) => {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
    await page.waitForTimeout(restMs);
    await page.addInitScript(installProbe);
    await page.goto(server.resolvedUrls?.local[0] ?? "");
    // Polling the page would take a core from it just when it is being timed.
    await page.waitForTimeout(2500);
    await finished(page, "qr-denoiser");
    return page;
  };
  heading("In Chromium", "Median", "Worst");
  const report = (/** @type {string} */ name, /** @type {number[]} */ values) =>
    row(name, quantile(values), Math.max(...values));

  const openings = [];
  for (let visit = 0; visit < 9; visit++) {
    // Each visit has a new profile, which keeps the browser itself busy for a second.
    const page = await open(1500);
    openings.push(await probeOf(page));
    await page.close();
  }
  report(
    "Opening to step 1 (ms)",
    openings.map(({ paints }) => paints[2] ?? 0),
  );
  report(
    "Opening to the end of the show (ms)",
    openings.map(({ restoredAt = 0 }) => restoredAt),
  );

  const page = await open();
  report("Scripts in a frame of the 3D view (ms)", [
    await scriptMsAFrame(page),
    await scriptMsAFrame(page),
    await scriptMsAFrame(page),
  ]);
  const tuning = ["Smoothing λ", "Penalty ρ"];
  for (const [tag, preset, names] of /** @type {const} */ ([
    ["qr-denoiser", "messages", ["Noise σ", ...tuning]],
    ["qr-denoiser", "blurred", ["Blur"]],
    ["frame-denoiser", "smooth", ["Noise κ", ...tuning]],
  ])) {
    await page.locator(tag).evaluate((lab, preset) => Object.assign(lab, { preset, speed: 100 }), preset);
    await page.locator(tag).scrollIntoViewIfNeeded();
    await finished(page, tag);
    await watch(page, tag);
    for (const name of names) {
      const times = [];
      for (let move = 0; move < 9; move++) {
        await finished(page, tag);
        await page.waitForTimeout(60 + 40 * move);
        times.push(await nudge(page, tag, name, move % 2 ? -2 : 2));
      }
      report(
        `Preset ${preset}: ${name} to a frame that has changed (ms)`,
        times.map(({ moved }) => moved),
      );
      report(
        `Preset ${preset}: ${name} to a new picture (ms)`,
        times.map(({ painted }) => painted),
      );
    }
    row(
      `Preset ${preset}: main-thread tasks over 50 ms in those runs`,
      "",
      (await probeOf(page)).longTasks.map(Math.round).join(", ") || "none",
    );
  }
  await page.close();

  const file = join(mkdtempSync(join(tmpdir(), "map-")), "map.ctf");
  const waits = [];
  writeFileSync(file, crystalMap(1000));
  for (let visit = 0; visit < 5; visit++) {
    const page = await open();
    waits.push(await openMap(page, file));
    await page.close();
  }
  rmSync(dirname(file), { recursive: true });
  report("Choosing a map of a million pixels to its picture (ms)", waits);

  const rerun = await open();
  await rerun.locator("qr-denoiser").evaluate((lab) => Object.assign(lab, { method: "fast" }));
  const sizes = [];
  for (let run = 1; run <= 220; run++) {
    await nudge(rerun, "qr-denoiser", "Noise σ", run % 2 ? -5 : 5);
    if (run % 100 === 20) sizes.push((await megabytes(rerun)).toFixed(1));
  }
  row("Memory after 20, 120 and 220 runs (MB)", "", sizes.join(", "));
  await browser.close();
  await server.close();
}
