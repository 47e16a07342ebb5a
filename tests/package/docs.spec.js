// Runs the samples in the manual. Those in Rust, in Python and for the command run with the tests of those parts.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { api, course, done, expect, root, test } from "../support.js";

const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  "tests/fixtures/released/c373e9e.md",
  "tests/fixtures/released/7a03887.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const text = (page) => readFileSync(join(root, page), "utf8");

function samples(language) {
  const fence = new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms");
  return PAGES.flatMap((page) =>
    [...text(page).matchAll(fence)].map(([, code], at) => [`${page}, ${language} sample ${at + 1}`, code]),
  );
}

for (const [name, code] of samples("js")) {
  test(`${name} prints what it says`, () => {
    const promised = [...code.matchAll(/console\.log\(.*\/\/ (.*)/g)].map(([, line]) => `${line}\n`);
    expect(promised).not.toEqual([]);
    expect(
      execFileSync("node", ["--input-type=module"], {
        cwd: root,
        input: code,
        env: { PATH: process.env.PATH },
        encoding: "utf8",
      }),
    ).toBe(promised.join(""));
  });
}

for (const [name, code] of samples("html")) {
  test(`${name} runs`, async ({ page, serve }) => {
    await page.goto(
      `${await serve({ pages: { "/sample.html": course(code.replaceAll("https://example.org/relaxed-denoise", "")) } })}/sample.html`,
    );
    for (const lab of await page.locator("qr-denoiser, frame-denoiser").all()) {
      await lab.scrollIntoViewIfNeeded();
      await expect(lab.locator(".verdict")).toContainText("Proven optimal");
    }
    await expect(page.locator(".notice")).toHaveCount(0);
  });
}

for (const [name, code] of samples("json")) {
  test(`${name} opens`, async () =>
    expect((await api()).readFrames(Buffer.from(code)).data).toHaveLength(JSON.parse(code).data.length));
}

for (const [name, code] of samples("csv")) {
  test(`${name} opens`, async () =>
    expect([...(await api()).readFrames(Buffer.from(code)).nodeWeights]).toEqual([1, 0, 1]));
}

/** The names in the first column of the table with this heading, but for the rows that have the text `except`. */
function documented(heading, except) {
  const rows = text("docs/embedding.md").split(`| ${heading} |`)[1].split("\n\n")[0].split("\n");
  return rows
    .filter((row) => row.startsWith("| `") && !(except && row.includes(except)))
    .flatMap((row) => row.split("|")[1].match(/[a-z-]+/g));
}

test("the attributes in the manual are exactly those of the elements", async ({ page, embed }) => {
  await embed("<qr-denoiser autoplay></qr-denoiser>");
  await done(page);
  for (const tag of ["qr-denoiser", "frame-denoiser"]) {
    const observed = await page.evaluate((tag) => customElements.get(tag).observedAttributes, tag);
    expect(observed.sort()).toEqual([...documented("Both elements"), ...documented(`\`<${tag}>\``)].sort());
  }
});

test("the controls and panels in the manual are exactly those of the elements", async ({ page, embed }) => {
  await embed("");
  for (const [tag, otherLab] of [
    ["qr-denoiser", "| Frames |"],
    ["frame-denoiser", "| QR |"],
  ])
    for (const attribute of ["controls", "panels"]) {
      // A refusal lists the names that are allowed.
      const refusal = await page
        .evaluate(([tag, key]) => Reflect.set(document.createElement(tag), key, "?"), [tag, attribute])
        .catch(({ message }) => message);
      const allowed = /some of (.*)/.exec(refusal)[1].match(/[a-z]+/g);
      expect(allowed.sort()).toEqual(documented(`Name in \`${attribute}\``, otherLab).sort());
    }
});

test("every link in the manual leads somewhere", () => {
  for (const page of PAGES) {
    for (const [link, file, anchor] of text(page).matchAll(/\]\(([\w./-]+)(?:#([\w-]+))?\)/g)) {
      expect(existsSync(join(root, dirname(page), file)), `${page}: ${link}`).toBe(true);
      if (anchor)
        expect(text(join(dirname(page), file)), `${page}: ${link}`).toMatch(
          new RegExp(`^#+ ${anchor.replaceAll("-", " ")}$`, "im"),
        );
    }
  }
});
