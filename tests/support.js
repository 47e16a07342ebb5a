// Local servers, and the fixtures that page and package tests share.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { test as base, expect } from "@playwright/test";

export { expect };
export const root = fileURLToPath(new URL("..", import.meta.url));
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
};

export const test = base.extend({
  /** Starts a server for `folder` under `prefix`, with extra `pages`, and gives its origin. */
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  serve: async ({}, use) => {
    const servers = [];
    await use(
      async ({ folder = join(root, "dist"), prefix = "/", pages = {}, headers = {}, types = {} } = {}) => {
        const server = createServer((request, response) => {
          const path = new URL(request.url, "http://host").pathname.replace(/\/$/, "/index.html");
          const file = folder && path.startsWith(prefix) && join(folder, path.slice(prefix.length));
          const body = pages[path] ?? (file && existsSync(file) ? readFileSync(file) : undefined);
          const type = { ...TYPES, ...types }[extname(path)] ?? "application/octet-stream";
          response.writeHead(body === undefined ? 404 : 200, { "content-type": type, ...headers }).end(body);
        });
        servers.push(server);
        await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
        return `http://127.0.0.1:${server.address().port}`;
      },
    );
    for (const server of servers) server.close().closeAllConnections();
  },

  /** Records `denoiser-done` events, and fails a test on an uncaught error or a request that leaves the machine. */
  page: async ({ page }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on(
      "request",
      (request) =>
        /^(http:\/\/(127\.0\.0\.1|localhost:)|blob:|data:|file:)/.test(request.url()) ||
        faults.push(request.url()),
    );
    await page.addInitScript(() => {
      globalThis.finished = [];
      // An action takes a moment to reach the page, and a run that ends meanwhile is not its result.
      for (const type of ["pointerdown", "keydown", "input", "drop", "paste"])
        addEventListener(
          type,
          () => {
            if (globalThis.isActionOnItsWay) finished.splice(0);
            globalThis.isActionOnItsWay = false;
          },
          { capture: true },
        );
      addEventListener("denoiser-done", ({ target, detail }) => {
        finished.push({
          tag: target.localName,
          id: target.id,
          ...detail,
          texts: detail.payloads?.map(({ text }) => text),
        });
      });
    });
    await use(page);
    expect(faults).toEqual([]);
  },

  /** Opens a teacher's page with this markup, and opens its first lab unless that `staysClosed`. */
  embed: async ({ page, serve }, use) => {
    await use(async (markup, options = {}) => {
      const pages = { "/course.html": course(`<script src="embed.js"></script>${markup}`), ...options.pages };
      await page.goto(`${await serve({ ...options, pages })}/course.html`);
      const lab = page.locator("qr-denoiser, frame-denoiser").first();
      if (!options.staysClosed && (await lab.count())) await openLab(lab);
      return lab;
    });
  },
});

/** Those that a commit of the working tree would hold. */
export function filesOfTheCheckout() {
  const listed = execFileSync("git", ["ls-files", "--cached", "--others", "--exclude-standard"], {
    cwd: root,
    encoding: "utf8",
  });
  return listed.split("\n").filter((file) => file && existsSync(join(root, file)));
}

export function course(markup) {
  return `<!doctype html><html lang="en"><meta charset="utf-8"><title>Course</title><body>${markup}</body></html>`;
}

/** Runs `action`, and gives the next `denoiser-done` event that `matches`. */
export async function done(page, action, matches = {}) {
  if (action) {
    await page.evaluate(() => {
      globalThis.finished = [];
      globalThis.isActionOnItsWay = true;
    });
    await action();
    await page.evaluate(() => {
      globalThis.isActionOnItsWay = false;
    });
  }
  const events = [];
  const matching = async () => {
    events.push(...(await page.evaluate(() => finished.splice(0))));
    return events;
  };
  await expect
    .poll(matching, { timeout: 90_000, intervals: [50] })
    .toContainEqual(expect.objectContaining(matches));
  return events.findLast((event) => expect.objectContaining(matches).asymmetricMatch(event));
}

export async function setNumber(lab, label, value) {
  const field = lab.getByRole("spinbutton", { name: label });
  await field.fill(String(value));
  await field.press("Enter");
}

export function press(lab, name) {
  return lab.getByRole("button", { name, exact: true }).click();
}

/** Opens a lab and all of its groups at once, which a reader would do one after another. It does not scroll. */
export function openLab(lab) {
  return lab.evaluate(async (element) => {
    await element.updateComplete;
    element.shadowRoot.querySelector(".opener[aria-expanded=false]")?.click();
    await element.updateComplete;
    for (const group of element.shadowRoot.querySelectorAll(".group")) {
      group.removeAttribute("name");
      group.open = true;
    }
  });
}

export function pick(lab, label) {
  return lab.getByLabel("Preset").selectOption({ label });
}

export function upload(lab, name, content, mimeType = "") {
  return lab.locator("input[type=file]").setInputFiles({ name, mimeType, buffer: Buffer.from(content) });
}

export async function download(page, action) {
  const [file] = await Promise.all([page.waitForEvent("download"), action()]);
  return { name: file.suggestedFilename(), content: readFileSync(await file.path()) };
}

export function pixels(canvas) {
  return canvas.evaluate((element) => element.toDataURL());
}

/** The built package, loaded in Node. */
export async function api() {
  const module = await import("../dist/index.js");
  await module.init();
  return module;
}
