import { api, done, download, expect, pick, pixels, press, setNumber, test, upload } from "../support.js";

const LAB = '<frame-denoiser autoplay method="fast" speed="10"></frame-denoiser>';
const scene = (lab) => lab.locator("denoiser-scene canvas");

/** A TUM trajectory that turns about z, with a tremor. */
function trajectory(rows) {
  const row = (_, at) => {
    const angle = at / 100 + 0.03 * Math.sin(at * at);
    return `${1305031098 + at}.123456789 1.5 2.5 3.5 0 0 ${Math.sin(angle).toFixed(6)} ${Math.cos(angle).toFixed(6)}\n`;
  };
  return `# timestamp tx ty tz qx qy qz qw\n${Array.from({ length: rows }, row).join("")}`;
}

async function changes(canvas, action) {
  // The flight would pass for the change, and so would a drawing that is still on its way.
  const hold = canvas.page().getByRole("button", { name: "Hold the flight" });
  if (await hold.count()) await hold.dispatchEvent("click");
  await canvas.scrollIntoViewIfNeeded();
  await expect(canvas).toHaveAttribute("aria-busy", "false");
  const before = await pixels(canvas);
  await action();
  await expect.poll(() => pixels(canvas)).not.toBe(before);
}

function colourCount(canvas) {
  return canvas.evaluate(
    (element) =>
      new Set(
        new Uint32Array(
          element.getContext("2d").getImageData(0, 0, element.width, element.height).data.buffer,
        ),
      ).size,
  );
}

test("the plots show that the paper's experiment ends on the manifold", async ({ page, embed }) => {
  const lab = await embed('<frame-denoiser autoplay method="paper" speed="100"></frame-denoiser>');
  await done(page, undefined, { status: "certified" });
  await lab.getByText("More plots").click();
  const mean = (title) => lab.locator("denoiser-plot", { hasText: title }).locator("b").first();
  for (const [title, most] of [
    ["Column norms", 1e-5],
    ["Inner products", 1e-4],
  ]) {
    await expect(mean(title)).toHaveText(/\d/);
    expect(Number(await mean(title).innerText())).toBeLessThan(most);
  }
});

test("the 3D view draws, and changes with the iterate, the pointer, the keys and the toggles", async ({
  page,
  embed,
}) => {
  const lab = await embed('<frame-denoiser preset="rotations"></frame-denoiser>');
  await expect.poll(() => colourCount(scene(lab))).toBeGreaterThan(100);
  await changes(scene(lab), () => done(page, () => press(lab, "Play")));
  await changes(scene(lab), () =>
    scene(lab).dragTo(scene(lab), { sourcePosition: { x: 50, y: 50 }, targetPosition: { x: 150, y: 90 } }),
  );
  await changes(scene(lab), () => page.mouse.wheel(0, -300));
  await changes(scene(lab), () => scene(lab).press("ArrowLeft"));
  await changes(scene(lab), () => lab.getByLabel("Noisy", { exact: true }).uncheck());
  await changes(scene(lab), () => press(lab, "Bodies"));
  await changes(scene(lab), () => lab.getByLabel("Side by side").check());
  const matrix = await lab.locator(".matrix").last().innerText();
  await changes(scene(lab), () => setNumber(lab, "Frame", 120));
  expect(await lab.locator(".matrix").last().innerText()).not.toBe(matrix);
});

test("the components plot and the matrix agree at the cursor, also in a field", async ({ page, embed }) => {
  const lab = await embed('<frame-denoiser autoplay speed="10" preset="field" cursor="40"></frame-denoiser>');
  await done(page);
  await press(lab, "2");
  const numbers = async (cells) =>
    (await cells.allInnerTexts()).map((text) => Number(text.replace("−", "-")));
  const second = await numbers(lab.locator(".matrix").last().locator("td:nth-child(2)"));
  expect(await numbers(lab.locator(".components .legend b"))).toEqual(
    second.map((entry) => expect.closeTo(entry, 2)),
  );
});

test("moving ρ switches to the paper's algorithm", async ({ page, embed }) => {
  const lab = await embed(LAB);
  await done(page);
  await done(page, () => setNumber(lab, "Penalty ρ", 2), { status: "certified" });
  await expect(lab.getByLabel("Method")).toHaveValue("paper");
});

test("a finger orbits the 3D view", async ({ page, embed }) => {
  const lab = await embed(LAB);
  await done(page);
  const [{ x, y }, session] = [await scene(lab).boundingBox(), await page.context().newCDPSession(page)];
  await changes(scene(lab), async () => {
    for (const [type, by] of [
      ["touchStart", 0],
      ["touchMove", 40],
      ["touchMove", 90],
    ]) {
      await session.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: [{ x: x + 100 + by, y: y + 100 }],
      });
    }
  });
});

test("the wheel scrolls past the 3D view, and zooms only with Ctrl or focus", async ({ page, embed }) => {
  const lab = await embed(`${LAB}<div style="height: 3000px"></div>`);
  await done(page);
  await scene(lab).hover();
  await changes(scene(lab), async () => {
    await page.keyboard.down("Control");
    await page.mouse.wheel(0, 200);
    await page.keyboard.up("Control");
  });
  expect(await page.evaluate(() => scrollY)).toBe(0);
  await page.mouse.wheel(0, 100);
  await expect.poll(() => page.evaluate(() => scrollY)).toBe(100);
  await scene(lab).focus();
  await scene(lab).hover();
  const scrolled = await page.evaluate(() => scrollY);
  await changes(scene(lab), () => page.mouse.wheel(0, 200));
  expect(await page.evaluate(() => scrollY)).toBe(scrolled);
  await expect(scene(lab)).toHaveCSS("touch-action", "pan-y");
});

test("a lost WebGL context is announced, and a removed lab lets go of its context", async ({
  page,
  embed,
}) => {
  await page.addInitScript(() => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (type, ...rest) {
      const context = getContext.call(this, type, ...rest);
      if (type === "webgl2") globalThis.webgl = new WeakRef(context);
      return context;
    };
  });
  const lab = await embed(LAB);
  await done(page);
  await page.evaluate(() => {
    globalThis.loss = webgl.deref().getExtension("WEBGL_lose_context");
    loss.loseContext();
  });
  await expect(lab.locator(".lost")).toBeVisible();
  expect(await colourCount(scene(lab))).toBe(1);
  await page.evaluate(() => loss.restoreContext());
  await expect.poll(() => colourCount(scene(lab))).toBeGreaterThan(100);
  await expect(lab.locator(".lost")).toBeHidden();

  await page.evaluate(() => {
    globalThis.loss = undefined;
    document.querySelector("frame-denoiser").remove();
  });
  const isHeld = () => page.requestGC().then(() => page.evaluate(() => webgl.deref() !== undefined));
  await expect.poll(isHeld).toBe(false);
});

test("every preset solves, and the loose one says where it is not tight", async ({ page, embed }) => {
  const lab = await embed(LAB);
  await done(page);
  for (const name of ["Directions", "Rotations", "2D field", "A gap"])
    await done(page, () => pick(lab, name), { status: "certified" });
  await done(page, () => pick(lab, "Not tight"), { status: "converged" });
  await expect(lab.locator(".verdict")).toContainText(/Not tight at \d+ frames: within [\d.]+% of optimal/);
  await expect(lab.getByText("Not tight here")).toBeVisible();
});

test("without WebGL a line says why, and the plots still work", async ({ page, embed }) => {
  await page.addInitScript(() => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (type, ...rest) {
      return type.startsWith("webgl") ? null : getContext.call(this, type, ...rest);
    };
  });
  const lab = await embed(LAB);
  await done(page, undefined, { status: "certified" });
  await expect(lab.getByText(/no 3D view\. It needs WebGL 2/)).toBeVisible();
  await expect.poll(() => colourCount(lab.locator(".gap canvas"))).toBeGreaterThan(20);
});

test("an upload is explained, smoothed and downloaded with its other columns untouched", async ({
  page,
  embed,
}) => {
  const [lab, file] = [await embed(LAB), trajectory(300)];
  await done(page);
  await done(page, () => upload(lab, "walk.txt", file), { status: "certified" });
  await expect(lab.locator(".file")).toContainText(
    "300 rows of quaternions (w, x, y, z) from qw, qx, qy, qz, with time from timestamp",
  );
  await done(page, () => setNumber(lab, "Smoothing λ", 0));
  await done(page, () => press(lab, "Best λ"));
  const { name, content } = await download(page, () => press(lab, "Download the result"));
  const columns = (text) =>
    text
      .trim()
      .split("\n")
      .slice(1)
      .map((row) => row.split(" "));
  const tremor = (text) =>
    columns(text).reduce((sum, row, at) => sum + (row[6] - Math.sin(at / 100)) ** 2, 0);
  expect(name).toBe("walk-denoised.txt");
  expect(columns(String(content)).map((row) => row.slice(0, 4))).toEqual(
    columns(file).map((row) => row.slice(0, 4)),
  );
  expect(tremor(String(content))).toBeLessThan(tremor(file) / 3);
});

test("a preset's result downloads as JSON that reads back", async ({ page, embed }) => {
  const lab = await embed(LAB);
  await done(page);
  const { content } = await download(page, () => press(lab, "Download the result as JSON"));
  expect((await api()).readFrames(content)).toMatchObject({ d: 3, k: 2, graph: { length: 200 } });
  await done(page, () => upload(lab, "frames.json", content), { status: "certified" });
});

test("pasted rows that are ambiguous get a question, and the answer can be changed", async ({
  page,
  embed,
}) => {
  const lab = await embed(LAB);
  await done(page);
  await lab.getByText("Paste rows").click();
  await lab.getByLabel("Rows of orientations").fill("0,0,0,1\n0,0,0.1,0.995\n");
  await press(lab, "Read these rows");
  await expect(lab.locator(".question")).toContainText("scalar part comes first or last");
  await done(page, () => lab.getByRole("button", { name: /from columns 4, 1/ }).click());
  await expect(lab.locator(".matrix td").first()).toHaveText("1.000");
  await lab.getByText("Read it differently").click();
  await lab.getByLabel("Columns, by number or name").fill("1, 2, 3, 4");
  await done(page, () => press(lab, "Read again"));
  await expect(lab.locator(".matrix td").first()).toHaveText("−1.000");
});

test("reading a file differently can be cancelled, in the form and while it is read", async ({
  page,
  embed,
}) => {
  const lab = await embed(LAB);
  await done(page, () => upload(lab, "turn.csv", "t,qw,qx,qy,qz\n0,1,0,0,0\n1,1,0,0,0\n"));
  const [description, columns] = [
    lab.locator(".file [role=status]"),
    lab.getByLabel("Columns, by number or name"),
  ];
  const asItWasRead = await description.innerText();
  const askForAnother = async () => {
    await lab.getByText("Read it differently").click();
    await expect(columns).toHaveValue("2, 3, 4, 5");
    await columns.fill("5, 2, 3, 4");
  };
  await askForAnother();
  await press(lab, "Cancel");
  await expect(columns).toBeHidden();

  await askForAnother();
  // This stands in for a file that takes long: the worker never gets the request.
  await page.evaluate(() => {
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (request) {
      if (request.name !== "readFrames") postMessage.call(this, request);
    };
  });
  await press(lab, "Read again");
  await press(lab, "Stop reading");
  await expect(lab.getByRole("button", { name: "Stop reading" })).toHaveCount(0);
  await expect(description).toHaveText(asItWasRead);
});

test("Euler angles get a question in plain words, and come back cleaned in their own unit and range", async ({
  page,
  embed,
}) => {
  const yaw = (at) => (340 + at / 5) % 360;
  const rows = Array.from(
    { length: 200 },
    (_, at) => `${at},${(yaw(at) + 360 + Math.sin(at * at)) % 360},20,-5,n${at}`,
  );
  const lab = await embed(LAB);
  await done(page);
  await upload(lab, "flight.csv", ["time,Yaw (deg),Pitch (deg),Roll (deg),note", ...rows].join("\n"));
  const likeliest = lab.locator(".question").getByRole("button").first();
  await expect(likeliest).toContainText("Aircraft: yaw, then pitch, then roll");
  await done(page, () => likeliest.click(), { status: "certified" });
  await expect(lab.locator(".file")).toContainText("200 rows of Euler angles in degrees (Yaw (deg) about z");

  const { content } = await download(page, () => press(lab, "Download the result"));
  const cells = (lines) => lines.map((line) => line.split(","));
  const written = cells(String(content).split("\n").slice(1));
  const error = (table) =>
    table.reduce((sum, row, at) => sum + (((row[1] - yaw(at) + 540) % 360) - 180) ** 2, 0);
  expect(error(written)).toBeLessThan(error(cells(rows)) / 2);
  expect(written.filter((row) => row[1] < 0 || row[1] >= 360 || Math.abs(row[2] - 20) > 0.01)).toEqual([]);
  expect(written.map((row) => [row[0], row[4]])).toEqual(cells(rows).map((row) => [row[0], row[4]]));

  await lab.getByText("Read it differently").click();
  await done(page, () => lab.getByRole("button", { name: /Cameras and games/ }).click());
  await expect(lab.locator(".file [role=status]")).toContainText("Yaw (deg) about y");
});

test("a broken file is refused with its line, and the last one stays", async ({ page, embed }) => {
  const lab = await embed(LAB);
  await done(page, () => upload(lab, "good.csv", "<i>t</i>,qw,qx,qy,qz\n0,1,0,0,0\n1,1,0,0,0\n"));
  await upload(lab, "bad.csv", "t,qw,qx,qy,qz\n0,1,0,0,0\n1,1,<u>x,0,0\n");
  await expect(lab.getByRole("alert")).toContainText('“bad.csv” was not opened. Line 3: qx is "<u>x"');
  await upload(lab, "zero.csv", "t,qw,qx,qy,qz\n0,0,0,0,0\n1,0,0,0,0\n");
  await expect(lab.getByRole("alert")).toContainText("was not opened. Every quaternion in qw");
  await expect(lab.locator(".file")).toContainText(/good\.csv.*1: <i>t<\/i>/s);
});

test("a log of 20,000 rows shows progress, can be cancelled, and orbits", async ({ page, embed }) => {
  const lab = await embed(LAB);
  await done(page);
  await upload(lab, "long.txt", trajectory(20_000));
  await expect(lab.locator(".file")).toContainText("20000 rows");
  // A longer one shows how far it has come, and can be stopped without losing this one.
  await upload(lab, "longer.txt", trajectory(200_000));
  await expect.poll(() => lab.locator(".reading progress").evaluate(({ value }) => value)).toBeGreaterThan(0);
  await press(lab, "Stop reading");
  await expect(lab.locator(".reading")).toBeHidden();
  await expect(lab.locator(".file")).toContainText("20000 rows");
  await press(lab, "Isotropic TV");
  await expect(lab.getByLabel("Method")).toBeVisible();
  await setNumber(lab, "Penalty ρ", 0.01);
  await expect(lab.getByRole("progressbar", { name: "Progress of the solver" })).toBeVisible();
  await press(lab, "Cancel");
  await expect(lab.getByRole("progressbar")).toBeHidden();
  await expect(lab.locator(".verdict")).toContainText(/Step \d+/);
  await changes(scene(lab), () => scene(lab).press("ArrowUp"));
});
