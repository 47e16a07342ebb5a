import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { done, expect, press, test } from "../support.js";
import { expectToFit, keepScreenshot, recipe } from "./support.js";

const SITE = `site_name: Course
theme:
  name: material
  font: false
  palette:
    - { scheme: default, toggle: { icon: material/weather-night, name: Go dark } }
    - { scheme: slate, toggle: { icon: material/weather-sunny, name: Go light } }
`;

// The site is light although the system is dark, so only the theme's own switch can be what the lab follows.
test.use({ colorScheme: "dark", viewport: { width: 1280, height: 1400 } });

test("in MkDocs Material the labs fit the column, keep their keys and follow the switch", async ({
  page,
  serve,
}, { outputDir }) => {
  const cdn = await serve({ headers: { "access-control-allow-origin": "*" } });
  mkdirSync(join(outputDir, "docs"), { recursive: true });
  writeFileSync(join(outputDir, "mkdocs.yml"), SITE + recipe("yaml mkdocs", cdn));
  writeFileSync(
    join(outputDir, "docs", "index.md"),
    `# Denoising\n\n## Codes\n\n${recipe("markdown mkdocs")}\n## Frames\n\n<frame-denoiser autoplay></frame-denoiser>\n`,
  );
  execFileSync(process.env.HOSTS_PYTHON, ["-m", "mkdocs", "build", "--quiet"], {
    cwd: outputDir,
    stdio: "pipe",
  });
  await page.goto(await serve({ folder: join(outputDir, "site") }));
  const lab = page.locator("qr-denoiser");
  await done(page, undefined, { tag: "qr-denoiser" });
  await expectToFit(lab, await page.locator("article").boundingBox());
  await expect(lab.locator(".lab")).toHaveCSS("background-color", "rgb(255, 255, 255)");
  await keepScreenshot(page, "light");

  await page.getByTitle("Go dark").click();
  await expect(lab.locator(".lab")).toHaveCSS("color-scheme", "dark");

  // Each of these letters is a shortcut of the theme.
  await press(lab, "Open the lab");
  await lab.getByRole("textbox", { name: "Red" }).selectText();
  await page.keyboard.type("s/f.n,p");
  await expect(lab).toHaveJSProperty("red", "s/f.n,p");
  await keepScreenshot(page, "dark");
});
