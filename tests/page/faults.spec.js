import { done, expect, press, setNumber, test, upload } from "../support.js";
import { codeFile, MESSAGES } from "./pictures.js";

async function labWithUpload(page, embed) {
  const lab = await embed("<qr-denoiser></qr-denoiser>");
  const file = await codeFile(page);
  await done(page, () => upload(lab, "mine.png", file));
  await done(page, () => setNumber(lab, "Noise σ", 0.4));
  return lab;
}

async function expectNothingLost(page, lab) {
  await done(page, () => press(lab, "New noise"), { status: "certified", texts: MESSAGES });
  await expect(lab.locator(".source")).toContainText("mine.png");
  await expect(lab.getByRole("spinbutton", { name: "Noise σ" })).toHaveValue("0.4");
}

const FAULTS = {
  "an uncaught error": () => {
    setTimeout(() => Reflect.apply(undefined));
  },
  "a trap in the middle of a call": () => {
    performance.now = () => {
      throw new WebAssembly.RuntimeError("unreachable");
    };
  },
  "a failed allocation": () => {
    performance.now = () => new ArrayBuffer(2 ** 50);
  },
};

for (const [name, fault] of Object.entries(FAULTS)) {
  test(`after ${name} the worker is replaced, the user is told, and nothing is lost`, async ({
    page,
    embed,
  }) => {
    const lab = await labWithUpload(page, embed);
    const [worker] = page.workers();
    await worker.evaluate(fault);
    await done(page, () => setNumber(lab, "Smoothing λ", 0.5), { texts: MESSAGES });
    await expect(lab.getByRole("alert")).toContainText("Your data and settings are kept");
    await expectNothingLost(page, lab);
    expect(page.workers()).not.toContain(worker);
  });
}

test("bad uploads are refused with their cause, and the last picture stays", async ({ page, embed }) => {
  const lab = await labWithUpload(page, embed);
  const png = await codeFile(page);
  const enormous = Buffer.from(png);
  for (const at of [16, 20]) enormous.writeUInt32BE(70_000, at);
  for (const [name, content, cause] of [
    ["empty.png", "", "The file is empty"],
    ["notes.png", "just some text", "is no picture that this browser can decode"],
    ["cut.png", png.subarray(0, 40), "The file is damaged"],
    ["enormous.png", enormous, "70000 × 70000 pixels, but must be at most 128 megapixels"],
  ]) {
    await upload(lab, name, content);
    await expect(lab.getByRole("alert")).toContainText(new RegExp(`“${name}” was not opened.*${cause}`));
  }
  await expectNothingLost(page, lab);
});

test("a 50-megapixel photo is real use", async ({ page, embed }) => {
  const lab = await embed("<qr-denoiser></qr-denoiser>");
  const draw = (context, code) => context.drawImage(code, 5000, 2000, 1200, 1200);
  const file = await codeFile(page, { type: "image/jpeg", size: [8660, 5780], draw });
  await done(page, () => upload(lab, "large.jpg", file), { texts: MESSAGES });
});

test("a message too long for a code is kept, with the reason", async ({ page, embed }) => {
  const lab = await embed("<qr-denoiser autoplay></qr-denoiser>");
  const field = lab.getByRole("textbox", { name: "Blue" });
  await field.fill("x".repeat(3000));
  await expect(lab.getByRole("alert")).toContainText(
    "The blue message is 3000 bytes long, but must be at most 2330 bytes",
  );
  await expect(field).toHaveValue("x".repeat(3000));
  await done(page, () => field.fill("short"), { texts: expect.arrayContaining(["short"]) });
  await expect(lab.locator(".notice")).toHaveCount(0);
});

test("nonsense in an attribute or a field is shown, and in a property is thrown", async ({ page, embed }) => {
  const lab = await embed(
    '<frame-denoiser autoplay preset="directions" rho="0" model="tv" src="absent.csv"></frame-denoiser>',
  );
  await done(page, undefined, { status: "certified" });
  await setNumber(lab, "Smoothing λ", -1);
  await expect(lab.locator(".notice p")).toHaveText([
    'rho is "0", but must be a number from 0.000001 to 1000000.',
    'model is "tv", but must be one of stiefel-tv, stiefel-tikhonov, stiefel-isotropic-tv, stiefel-spline.',
    /absent\.csv could not be loaded: the server answered 404/,
    'lambda is "-1", but must be a number from 0 to 1000000000000.',
  ]);
  await expect(lab.getByRole("spinbutton", { name: "Smoothing λ" })).toHaveValue("10");
  await expect(lab.evaluate((element) => Reflect.set(element, "seed", Number.NaN))).rejects.toThrow(
    'seed is "NaN", but must be a whole number',
  );
  expect(await lab.evaluate(({ lambda, seed }) => [lambda, seed])).toEqual([10, 1]);
});
