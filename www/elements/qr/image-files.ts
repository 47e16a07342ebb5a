// Image files in and out. The browser does the decoding.
import type { Picture } from "../../api/types.js";
import type { Work } from "../../state/engine.js";
import { save } from "../lab/files.js";
import { putPicture } from "./paint.js";

const MOST_MEGAPIXELS = 128;
/** A page's `data` are solved pixel for pixel. At this size one iterate takes most of the timeline's memory. */
const MOST_SOLVED_MEGAPIXELS = 1.1;
const VECTOR_SIDE = 1500;

/** The right way up, with its transparency. */
export async function decodeImage(file: File, work: Work): Promise<ImageBitmap> {
  // A small file can hold a picture that would exhaust the memory, so its header is read first.
  const [width = 0, height = 0] =
    (await work.scanner.imageSize(new Uint8Array(await file.arrayBuffer()))) ?? [];
  if (width * height > 1e6 * MOST_MEGAPIXELS) {
    throw new Error(
      `the picture is ${width} × ${height} pixels, but must be at most ${MOST_MEGAPIXELS} megapixels`,
    );
  }
  try {
    const isVector =
      width === 0 && (file.type === "image/svg+xml" || /<svg[\s>]/.test(await file.slice(0, 4096).text()));
    return await (isVector ? rasterise(file) : createImageBitmap(file));
  } catch {
    throw new Error(
      "the file is damaged, or is no picture that this browser can decode. PNG, JPEG, WebP, GIF and SVG work everywhere",
    );
  }
}

/** A page's `data`. The page may go on to change its own array. */
export function copyOfImage(image: object): Picture {
  const { width = 0, height = 0, data } = image as Partial<Picture>;
  const hasSize = [width, height].every((side) => Number.isInteger(side) && side > 0);
  if (!hasSize || !ArrayBuffer.isView(data) || data.BYTES_PER_ELEMENT !== 1)
    throw new Error("data is no picture, but must be an ImageData, or have its width, height and RGBA bytes");
  if (data.length !== 4 * width * height)
    throw new Error(
      `data has ${data.length} bytes, but ${width} × ${height} pixels must have ${4 * width * height}`,
    );
  if (width * height > 1e6 * MOST_SOLVED_MEGAPIXELS)
    throw new Error(
      `data is ${width} × ${height} pixels, but must be at most ${MOST_SOLVED_MEGAPIXELS} megapixels. To find the code in a photo, set src`,
    );
  return { width, height, data: new Uint8ClampedArray(data) };
}

/** `createImageBitmap` refuses SVG files. In an image element they run no script and load nothing. */
async function rasterise(file: File): Promise<ImageBitmap> {
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([file], { type: "image/svg+xml" }));
  try {
    await image.decode();
    const [width, height] = [image.naturalWidth || 1, image.naturalHeight || 1];
    const scale = VECTOR_SIDE / Math.max(width, height);
    const canvas = Object.assign(document.createElement("canvas"), {
      width: Math.ceil(width * scale),
      height: Math.ceil(height * scale),
    });
    canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
    return await createImageBitmap(canvas);
  } finally {
    URL.revokeObjectURL(image.src);
  }
}

export async function savePng(picture: Picture, name: string): Promise<void> {
  const canvas = document.createElement("canvas");
  putPicture(canvas, picture);
  const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  if (!blob) throw new Error("The browser could not make a PNG.");
  save(blob, name, "image/png");
}
