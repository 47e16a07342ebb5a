import { FIRST_PART } from "../codes.js";
import { done, expect, test, upload } from "../support.js";
import { codeFile, MESSAGES } from "./pictures.js";

const LAB = "<qr-denoiser></qr-denoiser>";

test("the encoding can be switched, for this code only and not for ASCII", async ({ page, embed }) => {
  const lab = await embed(LAB);
  const [encoding, shown] = [lab.getByLabel("Encoding"), lab.locator("td:last-child .text")];
  const open = async (messages, texts) => {
    const file = await codeFile(page, { messages });
    await done(page, () => upload(lab, "code.png", file), { texts });
  };
  await open([Buffer.from("caf\xe9", "latin1"), "plain", Uint8Array.of(0, 7)], ["café", "plain", null]);
  await encoding.selectOption("Cyrillic");
  await expect(shown).toHaveText(["cafй", "plain", "00 07"]);
  await encoding.selectOption("Automatic");
  await expect(shown).toHaveText(["café", "plain", "00 07"]);
  await encoding.selectOption("GBK");

  await open(["Grüße", "b", "c"], ["Grüße", "b", "c"]);
  await expect(shown).toHaveText(["Grüße", "b", "c"]);
  await expect(encoding.locator("option:checked")).toHaveText("Automatic");

  await open(MESSAGES, MESSAGES);
  await expect(shown).toHaveText(MESSAGES);
  await expect(encoding).toHaveCount(0);
});

test("a part is labelled, and not linked as the same text is when whole", async ({ page, embed }) => {
  const lab = await embed(LAB);
  const [text, cell] = ["https://example.", lab.locator("td:last-child")];
  const part = await codeFile(page, { picture: FIRST_PART });
  await done(page, () => upload(lab, "part.png", part), { texts: [text] });
  await expect(cell.locator(".part, .text")).toHaveText(["Part 1 of 2", text]);
  await expect(lab.locator(".payloads a")).toHaveCount(0);

  const whole = await codeFile(page, { messages: [text, text, text] });
  await done(page, () => upload(lab, "whole.png", whole), { texts: [text] });
  await expect(cell.getByRole("link")).toHaveText(text);
  await expect(lab.locator(".part")).toHaveCount(0);
});
