// Runs the two commands with which the manual's readers begin.
import { execFileSync, execSync, spawn } from "node:child_process";
import { cpSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { target, tools } from "../../scripts/needs.mjs";
import { done, expect, filesOfTheCheckout, root, test } from "../support.js";

const manual = readFileSync(join(root, "docs", "getting-started.md"), "utf8");
const commandIn = (section) => /```sh\n(.*)\n```/.exec(manual.split(`## ${section}`)[1])[1];

/**
 * Gives the addresses that it prints, and a way to end it. `npm start` writes dist/ again, which the other tests need, so it
 * works on a copy of the checkout. That has these `built` folders too.
 */
async function start(...built) {
  const copy = test.info().outputPath("copy");
  for (const file of [...filesOfTheCheckout(), ...built])
    cpSync(join(root, file), join(copy, file), { preserveTimestamps: true, recursive: true });
  symlinkSync(join(root, "node_modules"), join(copy, "node_modules"));
  // It gets its own process group, so that the server behind npm can be ended with it.
  const server = spawn(commandIn("Watch a run"), {
    cwd: copy,
    shell: true,
    detached: true,
    env: { ...process.env, PORT: "0", CARGO_TARGET_DIR: target, TOOLS: tools },
  });
  let printed = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (text) => (printed += text));
  await expect
    .poll(() => server.exitCode !== null || /The lesson: \S+\n/.test(printed), {
      timeout: 900_000,
      intervals: [200],
    })
    .toBe(true);
  expect(server.exitCode, printed).toBeNull();
  return [(name) => new RegExp(`The ${name}: +(\\S+)`).exec(printed)[1], () => process.kill(-server.pid)];
}

test("npm start serves the labs and the lesson at the addresses that it prints", async ({ page }) => {
  const [address, stop] = await start("www/generated");
  try {
    await page.goto(address("labs"));
    await done(page, undefined, { status: "certified" });
    expect(await (await page.request.get(address("lesson"))).text()).toContain("<math");
  } finally {
    stop();
  }
});

test("the quick build of a first start gives a page on which both labs end", async ({ page }) => {
  const [address, stop] = await start();
  try {
    expect(existsSync(test.info().outputPath("copy", "www", "generated", "solvers_bg.wasm.sha256"))).toBe(
      false,
    );
    await page.goto(address("labs"));
    await done(page, undefined, { tag: "qr-denoiser", status: "certified" });
    await expect(page.locator("frame-denoiser .verdict")).toContainText("Proven optimal");
  } finally {
    stop();
  }
});

test("cargo install gives the command", () => {
  const folder = test.info().outputPath("installed");
  // A debug build shares its dependencies with the Rust tests, which saves minutes.
  execSync(`${commandIn("Scan a photograph")} --debug --root "${folder}"`, { cwd: root, stdio: "pipe" });
  const command = join(folder, "bin", "relaxed-denoise");
  expect(execFileSync(command, ["scan", "examples/shaken.jpg"], { cwd: root, encoding: "utf8" })).toContain(
    "Bring a pencil",
  );
});
