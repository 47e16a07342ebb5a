import { execFileSync } from "node:child_process";
import { findProgram } from "../../scripts/programs.mjs";
import { done, expect, root, test } from "../support.js";
import { recipe } from "./support.js";

/** Before pandoc 2.19, one flag stood for `--embed-resources --standalone`. */
function embedded(markdown) {
  const pandoc = (args, input) =>
    execFileSync(findProgram("PANDOC"), args, { cwd: root, input, encoding: "utf8", maxBuffer: 2 ** 26 });
  const flags = pandoc(["--help"]).includes("--embed-resources")
    ? ["--embed-resources", "--standalone"]
    : ["--self-contained"];
  return {
    folder: null,
    pages: { "/index.html": pandoc([...flags, "--metadata", "title=Notes"], markdown) },
  };
}

test("pandoc leaves a script that is marked as external where it is", async ({ page, serve }) => {
  const cdn = await serve({ headers: { "access-control-allow-origin": "*" } });
  await page.goto(await serve(embedded(recipe("markdown pandoc", cdn))));
  await done(page, undefined, { status: "certified" });
});

test("with embed-all.js, pandoc's document needs no other file", async ({ page, serve }) => {
  await page.goto(
    await serve(
      embedded(`${recipe("markdown pandoc-offline")}<denoiser-figure name="two-pixels"></denoiser-figure>`),
    ),
  );
  await done(page, undefined, { status: "certified" });
  await expect(page.locator("denoiser-figure svg").first()).toBeVisible();
  await expect
    .poll(() => page.locator("denoiser-scene canvas").evaluate(({ width }) => width))
    .toBeGreaterThan(300);
});

test("a copy of embed.js alone says what has happened, and what cures it", async ({ page, serve }) => {
  await page.goto(await serve(embedded(recipe("markdown pandoc-offline").replace("embed-all", "embed"))));
  await expect(page.locator(".notice").first()).toContainText('data-external="1"');
});
