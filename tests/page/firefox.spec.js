import { firefoxOptions } from "../../scripts/webdriver.mjs";
import { course, expect, test } from "../support.js";
import { withBrowser } from "../webdriver.js";

test("the embed solves in Firefox, from another origin and under the documented policy", async ({
  serve,
}) => {
  const cdn = await serve({ headers: { "access-control-allow-origin": "*" } });
  const pages = {
    "/index.html": course(`<script src="record.js"></script><script src="${cdn}/embed.js"></script>
      <qr-denoiser autoplay preset="printed" message="abc" controls="none" panels="iterate"></qr-denoiser>
      <frame-denoiser autoplay preset="loose" controls="none"></frame-denoiser>`),
    "/record.js": `finished = {}; addEventListener("error", ({ message }) => { finished.error = message });
      addEventListener("denoiser-done", ({ target, detail }) => { finished[target.localName] = detail.payloads?.map(({ text }) => text) ?? detail.status })`,
  };
  const policy = `default-src 'none'; script-src 'self' ${cdn} 'wasm-unsafe-eval'; connect-src ${cdn}; worker-src blob:`;
  const url = await serve({ folder: null, pages, headers: { "content-security-policy": policy } });

  const firefox = {
    driver: process.env.GECKODRIVER ?? "geckodriver",
    flags: ["--websocket-port", "0"],
    capabilities: { "moz:firefoxOptions": firefoxOptions() },
  };
  await withBrowser(firefox, async (send) => {
    await send("/url", { url });
    const finished = () => send("/execute/sync", { script: "return window.finished", args: [] });
    await expect
      .poll(finished, { timeout: 90_000 })
      .toEqual({ "qr-denoiser": ["a", "b", "c"], "frame-denoiser": "converged" });
  });
});
