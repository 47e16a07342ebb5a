// Playwright drives only its own build of Firefox, so the installed one is driven over WebDriver.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { firefoxOptions } from "../../scripts/webdriver.mjs";
import { course, expect, test } from "../support.js";

async function listeningAddress(driver) {
  for await (const line of createInterface(driver.stdout)) {
    const address = /Listening on (\S+)/.exec(line)?.[1];
    if (address) return `http://${address}`;
  }
  throw new Error("geckodriver did not start");
}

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

  const driver = spawn(process.env.GECKODRIVER ?? "geckodriver", ["--port", "0", "--websocket-port", "0"], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  let address = `${await listeningAddress(driver)}/session`;
  driver.stdout.resume();
  const send = async (path, body) =>
    (
      await (
        await fetch(address + path, {
          method: "POST",
          headers: { "content-type": "application/json" },
          body: JSON.stringify(body),
        })
      ).json()
    ).value;
  try {
    const session = await send("", {
      capabilities: { alwaysMatch: { "moz:firefoxOptions": firefoxOptions(process.env.FIREFOX) } },
    });
    expect(session.message).toBeUndefined();
    address += `/${session.sessionId}`;
    await send("/url", { url });
    const finished = () => send("/execute/sync", { script: "return window.finished", args: [] });
    await expect
      .poll(finished, { timeout: 90_000 })
      .toEqual({ "qr-denoiser": ["a", "b", "c"], "frame-denoiser": "converged" });
  } finally {
    await fetch(address, { method: "DELETE" });
    driver.kill();
  }
});
