// Image files for uploads, made by the project and encoded by the browser.
import { api } from "../support.js";

export const MESSAGES = ["first layer", "second layer", "third layer"];

/** `picture` takes the place of `messages`. `draw` gets a 2D context and the code as a canvas, and runs in the page. */
export async function codeFile(
  page,
  { messages = MESSAGES, picture, type = "image/png", quality, size, draw, ...options } = {},
) {
  const { width, data } = picture ?? (await api()).compose(messages, options);
  const url = await page.evaluate(
    ([width, base64, type, quality, size, draw]) => {
      const canvas = (width, height) => Object.assign(document.createElement("canvas"), { width, height });
      const [code, photo] = [canvas(width, width), canvas(...(size ?? [width, width]))];
      code
        .getContext("2d")
        .putImageData(
          new ImageData(new Uint8ClampedArray(Uint8Array.fromBase64(base64).buffer), width),
          0,
          0,
        );
      new Function(`return ${draw}`)()(photo.getContext("2d"), code);
      return photo.toDataURL(type, quality);
    },
    [
      width,
      Buffer.from(data).toString("base64"),
      type,
      quality,
      size,
      String(draw ?? ((context, code) => context.drawImage(code, 0, 0))),
    ],
  );
  return Buffer.from(url.split(",")[1], "base64");
}

/** Says that the JPEG is to be turned a quarter clockwise. */
export function withExifTurn(jpeg) {
  const exif = Buffer.from(
    "ffe10022457869660000" + "4d4d002a00000008" + "0001011200030000000100060000" + "00000000",
    "hex",
  );
  return Buffer.concat([jpeg.subarray(0, 2), exif, jpeg.subarray(2)]);
}
