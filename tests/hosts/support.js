// What the tests of real hosts share. Each leaves a screenshot in test-results/ for people to look at.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, root, test } from "../support.js";

/** The manual's code block with this label, with our files at `origin`. */
export function recipe(label, origin = "") {
  const manual = readFileSync(join(root, "docs", "embedding.md"), "utf8");
  const [, rest] = manual.split(`\`\`\`${label}\n`);
  return rest.split("```")[0].replaceAll("https://example.org/relaxed-denoise", origin);
}

export function keepScreenshot(page, name) {
  return page.screenshot({ path: test.info().outputPath(`${name}.png`) });
}

/** The pictures, the playback, the verdict and the sliders all lie within the lab, and the lab within `box`. */
export async function expectToFit(lab, box) {
  const own = await lab.boundingBox();
  const parts = await lab.locator(".stage canvas, .transport, .verdict, .dock [type=range]").all();
  expect(parts.length).toBeGreaterThan(2);
  const pairs = [
    [own, box],
    ...(await Promise.all(parts.map(async (part) => [await part.boundingBox(), own]))),
  ];
  for (const [inner, outer] of pairs) {
    expect(inner.x).toBeGreaterThanOrEqual(outer.x - 1);
    expect(inner.y).toBeGreaterThanOrEqual(outer.y - 1);
    expect(inner.x + inner.width).toBeLessThanOrEqual(outer.x + outer.width + 1);
    expect(inner.y + inner.height).toBeLessThanOrEqual(outer.y + outer.height + 1);
  }
  for (const part of [".lab", ".stage"])
    expect(
      await lab.locator(part).evaluate((box) => box.scrollHeight - box.clientHeight),
    ).toBeLessThanOrEqual(1);
}
