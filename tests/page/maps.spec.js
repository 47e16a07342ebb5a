import { api, done, download, expect, pixels, press, setNumber, test, upload } from "../support.js";

const SIDE = 30;
const truth = (x) => (x < 15 ? [10, 20, 30] : [100, 60, 5]);

/** Two grains with 0.3° of jitter, a wild pixel and an unindexed one. */
function map() {
  const row = (_, at) => {
    const [x, y] = [at % SIDE, Math.floor(at / SIDE)];
    const angles =
      at === 65 ? [200, 80, 9] : truth(x).map((angle, axis) => angle + 0.3 * Math.sin(at * at + 2 * axis));
    return [
      at === 100 ? 0 : 1,
      x,
      y,
      8,
      at === 100 ? 3 : 0,
      ...angles.map((angle) => angle.toFixed(3)),
      0.5,
    ].join("\t");
  };
  const header =
    "Channel Text File\nPhases\t1\n3.6;3.6;3.6\t90;90;90\t<b>Cu\t11\t225\nPhase\tX\tY\tBands\tError\tEuler1\tEuler2\tEuler3\tMAD";
  return [header, ...Array.from({ length: SIDE * SIDE }, row)].join("\n");
}

test("an uploaded map is cleaned, follows λ, and downloads as a map and as a picture", async ({
  page,
  embed,
}) => {
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  const lab = await embed('<frame-denoiser autoplay speed="10"></frame-denoiser>');
  await done(page);
  expect(requests.join()).not.toContain("embed-map");
  await done(page, () => upload(lab, "two.ctf", map()), { status: "certified" });
  await expect(lab.locator(".file")).toContainText("30 × 30 pixels, 1 of them unindexed: <b>Cu (m-3m)");
  await expect(lab.locator(".summary")).toContainText(
    /In 2 grains, removed 1 wild pixel and .*filled in 1 pixel/,
  );
  const error = async () => {
    const { content } = await download(page, () => press(lab, "Download the result"));
    const rows = String(content)
      .split("\n")
      .slice(4)
      .map((line) => line.split("\t"));
    expect((await api()).readFrames(content).nodeWeights).toBeUndefined();
    return rows.reduce((sum, row) => sum + Math.abs(row[6] - truth(row[1])[1]), 0) / rows.length;
  };
  // The jitter's own mean is 0.19°.
  expect(await error()).toBeLessThan(0.1);
  await done(page, () => press(lab, "Local misorientation").then(() => setNumber(lab, "Smoothing λ", 0.002)));
  const canvas = lab.locator("denoiser-map .divided > canvas");
  const smooth = await pixels(canvas);
  await done(page, () => setNumber(lab, "Smoothing λ", 0.00001));
  expect(await error()).toBeGreaterThan(0.15);
  await expect.poll(() => pixels(canvas)).not.toBe(smooth);
  const box = await canvas.boundingBox();
  await canvas.hover({ position: { x: 0.45 * box.width, y: 0.25 * box.height } });
  await expect(lab.locator(".pointed")).toContainText(/pixel 1[0-4], 7: <b>Cu/);
  expect((await download(page, () => press(lab, "Save as PNG"))).content.subarray(1, 4).toString()).toBe(
    "PNG",
  );
});

test("two fingers zoom into a map", async ({ page, embed }) => {
  const lab = await embed('<frame-denoiser autoplay preset="polycrystal" controls="none"></frame-denoiser>');
  await done(page);
  const [canvas, session] = [
    lab.locator("denoiser-map .divided > canvas"),
    await page.context().newCDPSession(page),
  ];
  const pixelUnder = async () => {
    await canvas.hover({ position: { x: (await canvas.boundingBox()).width / 2, y: 20 } });
    return lab.locator(".pointed figcaption").innerText();
  };
  const [before, { x, y, width }] = [await pixelUnder(), await canvas.boundingBox()];
  for (const [type, span] of [["touchStart", 20], ["touchMove", 50], ["touchMove", 100], ["touchEnd"]]) {
    const touchPoints = (span ? [-span, span] : []).map((by, id) => ({
      id,
      x: x + width / 2 + by,
      y: y + 250,
    }));
    await session.send("Input.dispatchTouchEvent", { type, touchPoints });
  }
  const row = (text) => Number(/, (\d+)/.exec(text)?.[1]);
  // The view has closed in on the middle rows.
  await expect.poll(async () => row(await pixelUnder())).toBeGreaterThan(row(before) + 20);
});
