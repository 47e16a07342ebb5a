// Makes files of what a lab shows. This script is loaded only when something is saved.
import { encode } from "modern-gif";
import { paintFigure } from "./paint-figure.js";

export { convergenceCsv } from "./convergence-csv.js";
export { record } from "./record.js";

export async function figureAsPng(figure: HTMLElement, width: number): Promise<Blob> {
  const picture = paintFigure(figure, width);
  const canvas = new OffscreenCanvas(picture.width, picture.height);
  canvas.getContext("2d")?.putImageData(picture, 0, 0);
  return canvas.convertToBlob();
}

export function framesAsGif(frames: { picture: ImageData; ms: number }[]): Promise<ArrayBuffer> {
  const width = frames[0]?.picture.width ?? 1;
  // A legend may gain a line during the run, and all frames must be of one size.
  const height = Math.min(...frames.map(({ picture }) => picture.height));
  return encode({
    width,
    height,
    frames: frames.map(({ picture, ms }) => ({
      data: picture.data.subarray(0, 4 * width * height),
      delay: ms,
    })),
  });
}
