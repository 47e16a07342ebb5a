import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { findProgram } from "../../scripts/programs.mjs";
import { course, expect, test } from "../support.js";
import { withBrowser } from "../webdriver.js";

const LABS = `<script>
    finished = {};
    addEventListener("error", ({ message }) => { finished.error = message });
    addEventListener("unhandledrejection", ({ reason }) => { finished.error = String(reason) });
    addEventListener("denoiser-done", ({ target, detail }) => { finished[target.localName] = detail.status });
  </script>
  <script src="embed.js"></script>
  <qr-denoiser fit autoplay loading="eager" style="height: 420px" panels="noisy iterate plots verdict"></qr-denoiser>
  <frame-denoiser fit autoplay loading="eager" style="height: 420px" panels="scene plots verdict"></frame-denoiser>`;

/** How many colours each canvas has, up to a hundred. A blank one has one. */
const COLOUR_COUNTS = `return [...document.querySelectorAll("qr-denoiser, frame-denoiser")]
  .flatMap((lab) => [...lab.shadowRoot.querySelectorAll(".noisy canvas, .gap canvas, denoiser-scene canvas")])
  .map((canvas) => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer)
  .map((pixels) => Math.min(100, new Set(new Uint32Array(pixels)).size))`;

test.skip(process.platform !== "linux", "Only Linux has a WebKit that can be driven without a desktop.");

test("WebKit solves and draws both labs, also under the C locale", async ({ serve }, testInfo) => {
  const url = `${await serve({ pages: { "/labs.html": course(LABS) } })}/labs.html`;
  const screen = spawn(
    findProgram("XVFB"),
    ["-displayfd", "1", "-screen", "0", "1200x1000x24", "-nolisten", "tcp"],
    {
      stdio: ["ignore", "pipe", "ignore"],
    },
  );
  try {
    const [display] = await once(screen.stdout, "data");
    const webkit = {
      driver: findProgram("WEBKITDRIVER"),
      env: { DISPLAY: `:${String(display).trim()}`, LANG: "C", LC_ALL: "C", LANGUAGE: "" },
      capabilities: {},
    };
    await withBrowser(webkit, async (send) => {
      const evaluate = (script) => send("/execute/sync", { script, args: [] });
      await send("/url", { url });
      await expect
        .poll(() => evaluate("return window.finished"), { timeout: 90_000 })
        .toEqual({ "qr-denoiser": "certified", "frame-denoiser": "certified" });
      await expect.poll(() => evaluate(COLOUR_COUNTS)).toEqual([100, 100, 100, 100]);
      writeFileSync(testInfo.outputPath("webkit.png"), Buffer.from(await send("/screenshot"), "base64"));
    });
  } finally {
    screen.kill();
  }
});
