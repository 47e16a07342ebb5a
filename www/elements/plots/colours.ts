// Reads a CSS colour of any syntax, by painting a pixel with it.

const known = new Map<string, number[]>();

/** Red, green, blue and opacity, each from 0 to 255. */
export function channelsOf(css: string): number[] {
  let channels = known.get(css);
  if (!channels) {
    const context = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
    if (context) Object.assign(context, { fillStyle: css }).fillRect(0, 0, 1, 1);
    channels = [...(context?.getImageData(0, 0, 1, 1).data ?? [128, 128, 128, 255])];
    known.set(css, channels);
  }
  return channels;
}
