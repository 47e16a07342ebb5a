import axe from "axe-core";
import { done, expect, openLab, test, upload } from "../support.js";
import { codeFile } from "./pictures.js";

async function violations(page) {
  await page.evaluate(axe.source);
  return page.evaluate(async () =>
    (await axe.run({ resultTypes: ["violations"] })).violations.map(
      ({ id, nodes }) => `${id}: ${nodes.map(({ target }) => target).join(" | ")}`,
    ),
  );
}

async function finishEveryLab(page) {
  for (const lab of await page.locator(":is(qr-denoiser, frame-denoiser):not(.twin)").all()) {
    await openLab(lab);
    await lab.scrollIntoViewIfNeeded();
    // The exercise takes one step of its lab, and then waits for the student.
    const isExercise = (await lab.getAttribute("id")) === "exercise-lab";
    await expect(lab.locator(".unseen[role=status]")).toHaveText(
      isExercise ? /Step 1:/ : /Proven optimal|Not tight|Read after|Step 0/,
    );
  }
  for (const details of await page.locator("details").all())
    await details.evaluate((element) => element.setAttribute("open", ""));
}

for (const path of ["index.html", "lesson.html"]) {
  test(`${path} fits, announces its verdicts and passes axe, wide and light or narrow and dark`, async ({
    page,
    serve,
  }) => {
    await page.emulateMedia({ colorScheme: "light", reducedMotion: "reduce" });
    await page.goto(`${await serve()}/${path}`);
    await finishEveryLab(page);
    for (const [colorScheme, width] of [
      ["light", 1280],
      ["dark", 360],
    ]) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 800 });
      await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      await expect(page.locator(".notice")).toHaveCount(0);
      expect(await violations(page)).toEqual([]);
    }
  });
}

test("uploads, questions and notices pass axe", async ({ page, serve }) => {
  await page.goto(`${await serve()}/#lab=frames&preset=loose&compare=true&v=1`);
  const [qr, frames] = [page.locator("qr-denoiser"), page.locator("frame-denoiser")];
  await upload(
    qr,
    "code.png",
    await codeFile(page, { messages: ["https://example.org", "y".repeat(300), new Uint8Array([0])] }),
  );
  await upload(qr, "empty.png", "");
  await upload(frames, "rows.csv", "1,0,0,0\n");
  await finishEveryLab(page);
  await expect(frames.locator(".question")).toBeVisible();
  expect(await violations(page)).toEqual([]);
});

test("the QR lab works by keyboard alone", async ({ page, embed }) => {
  const lab = await embed("<qr-denoiser></qr-denoiser>");
  await expect(lab.locator(".verdict")).toContainText("Step 0");
  const tabTo = async (target) => {
    for (
      let presses = 0;
      presses < 60 && !(await target.evaluate((element) => element.matches(":focus")));
      presses++
    )
      await page.keyboard.press("Tab");
    await expect(target).toBeFocused();
  };
  await tabTo(lab.locator("input[type=file]"));
  await tabTo(lab.locator(".noisy .frame"));
  await page.keyboard.press("ArrowRight");
  await expect(lab.locator(".readout")).toContainText("pixel 112, 111");
  await tabTo(lab.getByRole("button", { name: "Play" }));
  await done(page, () => page.keyboard.press("Enter"));
  await tabTo(lab.getByRole("slider", { name: "Smoothing λ" }));
  await done(page, () => page.keyboard.press("ArrowRight"));
  expect(await lab.evaluate(({ lambda }) => lambda)).toBeGreaterThan(0.7);
  await tabTo(lab.getByRole("button", { name: "Use camera" }));
});

test("with reduced motion autoplay goes straight to the answer", async ({ page, embed }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  // At this speed a played run would take many minutes.
  await embed('<frame-denoiser autoplay preset="directions" speed="0.01"></frame-denoiser>');
  await done(page, undefined, { status: "certified" });
});

for (const attributes of ['preset="heavy"', 'fit style="height: 600px"']) {
  test(`on a phone the sliders line up between their names and their fields, with ${attributes}`, async ({
    page,
    embed,
  }) => {
    await page.setViewportSize({ width: 360, height: 740 });
    const lab = await embed(`<qr-denoiser ${attributes}></qr-denoiser>`, { staysClosed: true });
    await expect(lab.locator(".verdict")).toContainText("Step 0");
    const rows = await lab
      .locator(".sliders .slider")
      .evaluateAll((sliders) =>
        sliders.map((slider) =>
          ["label span", ".track", "input[type=number]"].map((part) =>
            slider.querySelector(part).getBoundingClientRect().toJSON(),
          ),
        ),
      );
    expect(rows).toHaveLength(3);
    for (const [name, track, field] of rows) {
      expect(name.right).toBeLessThan(track.left);
      expect(track.right).toBeLessThan(field.left);
      expect(track.left).toBe(rows[0][1].left);
    }
  });
}
