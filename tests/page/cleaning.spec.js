import { done, download, expect, pixels, press, setNumber, test, upload } from "../support.js";

const LAB = '<frame-denoiser autoplay speed="10"></frame-denoiser>';
const truth = (row) => 100 + 40 * Math.sin(row / 60);

/** Headings with a degree of jitter, a spike in every fiftieth row, and a gap of ten. */
function compass() {
  const heading = (row) => truth(row) + Math.sin(row * row) + (row % 50 === 7 ? 90 : 0);
  const rows = Array.from(
    { length: 400 },
    (_, row) => `${row},${row >= 220 && row < 230 ? "" : heading(row)}`,
  );
  return ["time,heading", ...rows].join("\n");
}

test("a log is cleaned at once, says what changed, and downloads without its spikes", async ({
  page,
  embed,
}) => {
  const lab = await embed(LAB);
  await done(page);
  await done(page, () => upload(lab, "compass.csv", compass()), { status: "certified" });
  await expect(lab.locator(".summary")).toContainText(/Removed 8 spikes and 0\.\d+° of jitter; filled in 10/);
  const worst = async () => {
    const { content } = await download(page, () => press(lab, "Download the result"));
    const rows = String(content).split("\n").slice(1);
    return Math.max(...rows.map((row, at) => Math.abs(row.split(",")[1] - truth(at))));
  };
  expect(await worst()).toBeLessThan(1);
  await done(page, () => lab.getByLabel("Distrust outliers").uncheck());
  expect(await worst()).toBeGreaterThan(1);
});

test("dragging across a log's plot zooms in, and a double click zooms out", async ({ page, embed }) => {
  const lab = await embed('<frame-denoiser autoplay preset="spikes"></frame-denoiser>');
  await done(page);
  const [plot, canvas] = [lab.locator(".log .u-over").first(), lab.locator(".log canvas").first()];
  const { x, y, width } = await plot.boundingBox();
  const whole = await pixels(canvas);
  await page.mouse.move(x + 0.5 * width, y + 20);
  await page.mouse.down();
  await page.mouse.move(x + 0.75 * width, y + 20, { steps: 4 });
  await page.mouse.up();
  expect(Math.abs((await lab.getByLabel("First row on show").inputValue()) - 100)).toBeLessThan(3);
  await expect.poll(() => pixels(canvas)).not.toBe(whole);
  await plot.dblclick();
  await expect(lab.getByLabel("First row on show")).toBeHidden();
});

test("the plots mark as many spikes as the summary counts, also where λ flattens the log", async ({
  page,
  embed,
}) => {
  const lab = await embed(
    '<frame-denoiser autoplay speed="100" preset="spikes" model="stiefel-tv"></frame-denoiser>',
  );
  await done(page);
  for (const lambda of [0.01, 30]) {
    await done(page, () => setNumber(lab, "Smoothing λ", lambda));
    const bands = await lab
      .locator(".log denoiser-plot")
      .first()
      .evaluate(({ chart }) => chart.bands);
    const marked = bands.reduce(
      (sum, { kind, from, to }) => sum + (kind === "outlier" ? to - from + 1 : 0),
      0,
    );
    await expect(lab.locator(".summary")).toContainText(`Removed ${marked} spikes`);
  }
});

test("all four models can be chosen and compared, in degrees", async ({ page, embed }) => {
  const lab = await embed('<frame-denoiser autoplay speed="10" preset="spikes" compare></frame-denoiser>');
  await done(page);
  const degrees = async (row) =>
    Number((await lab.locator(".comparison tr").nth(row).locator("td").nth(2).innerText()).replace("°", ""));
  const spline = await degrees(1);
  for (const model of ["TV", "Isotropic TV", "Tikhonov"]) {
    await done(page, () => press(lab, model));
    await expect(lab.locator(".comparison tr").nth(1).locator("th")).toHaveText(model);
    expect(await degrees(1)).toBeGreaterThan(spline);
  }
  await lab.getByRole("combobox", { name: "with" }).selectOption("Spline");
  await expect(lab.locator(".comparison tr").nth(2).locator("th")).toHaveText("Spline");
});

test("a log that does not play by itself offers to be cleaned", async ({ page, embed }) => {
  const lab = await embed('<frame-denoiser preset="spikes"></frame-denoiser>');
  await expect(lab.locator(".summary")).toContainText("Not cleaned yet");
  await done(page, () => press(lab, "Clean it"));
  await expect(lab.locator(".summary")).toContainText("Removed");
});

test("the changes are listed largest first, and the download follows what is kept and dropped", async ({
  page,
  embed,
}) => {
  const heading = (row) => 40 + Math.sin(row * row) + (row === 50 ? 120 : row >= 100 && row < 130 ? 60 : 0);
  const rows = Array.from(
    { length: 300 },
    (_, row) => `${row},${row >= 200 && row < 260 ? "" : heading(row)}`,
  );
  const lab = await embed(LAB);
  await done(page);
  await done(page, () => upload(lab, "yacht.csv", ["time,heading", ...rows].join("\n")), {
    status: "certified",
  });
  await expect(lab.locator(".change")).toHaveText([
    /spike 1\d\d° line 52/,
    /doubt .* lines 102–131/,
    /gap .* lines 202–261/,
  ]);
  const written = async () =>
    String((await download(page, () => press(lab, "Download the result"))).content)
      .split("\n")
      .slice(1);
  const angles = (rows) => [50, 115, 230].map((row) => 10 * Math.round(rows[row].split(",")[1] / 10));
  expect(angles(await written())).toEqual([40, 100, 40]);

  await lab.locator(".change").nth(1).click();
  await expect(lab.getByLabel("First row on show")).toHaveValue("71");
  for (const [change, option] of [
    ["spike", "Keep"],
    ["doubt", "Drop"],
    ["gap", "Leave empty"],
  ])
    await lab
      .getByRole("group", { name: `The ${change} at` })
      .getByRole("button", { name: option })
      .click();
  await expect(lab.locator(".summary")).toContainText(/Removed 30 spikes.*left 60 missing rows empty/);
  await expect(lab.locator(".verdict")).toContainText("from before your own choices");
  const overruled = await written();
  expect([overruled[50], angles(overruled)[1], overruled[230]]).toEqual([rows[50], 40, rows[230]]);
});

test("several bodies are cleaned apart, and unrelated rows only if the user insists", async ({
  page,
  embed,
}) => {
  const lab = await embed(LAB);
  await done(page);
  const heading = (row) => truth(row >> 1) + 120 * (row % 2);
  const rows = Array.from(
    { length: 400 },
    (_, row) => `${row >> 1},${row % 2},${heading(row) + Math.sin(row * row)}`,
  );
  await upload(lab, "two.csv", ["time,c7,heading", ...rows].join("\n"));
  await expect(lab.locator(".question button").first()).toContainText("each body apart by c7");
  await done(page, () => lab.locator(".question button").first().click(), { status: "certified" });
  const { content } = await download(page, () => press(lab, "Download the result"));
  const written = String(content).split("\n").slice(1);
  expect(Math.max(...written.map((row, at) => Math.abs(row.split(",")[2] - heading(at))))).toBeLessThan(1);

  const ships = Array.from({ length: 200 }, (_, row) => (1e4 * Math.abs(Math.sin(row * row))) % 360);
  await upload(lab, "ships.csv", ["cog", ...ships].join("\n"));
  await expect(lab.locator(".question")).toContainText("these rows are no series");
  await expect(lab.locator(".file")).toContainText("2 bodies");
  await done(page, () => press(lab, "Clean it all the same"));
  await expect(lab.locator(".file")).toContainText("ships.csv");
});
