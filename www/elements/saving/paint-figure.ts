// Paints a figure as it stands on the screen: its canvases, with their captions and legends.

/** What belongs to the screen, and not to a handout. */
const CONTROLS = "button, input, select, label, .row, .pointer";
/** Around the figure, in its text's size. */
const MARGIN_EM = 0.5;

/** `width` is in pixels of the picture that it gives. */
export function paintFigure(figure: HTMLElement, width: number): ImageData {
  const box = figure.getBoundingClientRect();
  const hostScale = box.width / figure.offsetWidth;
  const margin = MARGIN_EM * hostScale * Number.parseFloat(getComputedStyle(figure).fontSize);
  const scale = width / (box.width + 2 * margin);
  const canvas = new OffscreenCanvas(width, Math.round(scale * (contentHeight(figure) + 2 * margin)));
  const context = canvas.getContext("2d", { willReadFrequently: true });
  if (!context) throw new Error("this browser could not make a picture of that size");

  context.fillStyle = "white";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.fillStyle = getComputedStyle(figure.closest(".for-paper, .stage, .lab") ?? figure).backgroundColor;
  context.fillRect(0, 0, canvas.width, canvas.height);
  // From here on, places are those of the screen.
  context.setTransform(scale, 0, 0, scale, scale * (margin - box.left), scale * (margin - box.top));
  for (const element of contents(figure)) {
    if (element instanceof HTMLCanvasElement) paintCanvas(context, element);
    else if (element.matches(".key")) paintKey(context, element, hostScale);
    else if (element.matches("i.gap")) paintSwatch(context, element);
    for (const node of element.childNodes)
      if (node instanceof Text) paintText(context, node, element, hostScale);
  }
  return context.getImageData(0, 0, canvas.width, canvas.height);
}

function contents(figure: HTMLElement): Element[] {
  return [...figure.querySelectorAll("*")].filter(
    (part) => !part.closest(CONTROLS) && part.checkVisibility(),
  );
}

/** Without the controls that may stand at the figure's foot. */
function contentHeight(figure: HTMLElement): number {
  const drawn = contents(figure).filter((part) => part.matches("canvas, li, figcaption, .hint"));
  const { top } = figure.getBoundingClientRect();
  return Math.max(1, ...drawn.map((part) => part.getBoundingClientRect().bottom - top));
}

function paintCanvas(context: OffscreenCanvasRenderingContext2D, canvas: HTMLCanvasElement): void {
  const { x, y, width, height } = canvas.getBoundingClientRect();
  if (!canvas.width || !canvas.height) return;
  context.imageSmoothingEnabled = getComputedStyle(canvas).imageRendering !== "pixelated";
  context.imageSmoothingQuality = "high";
  context.drawImage(canvas, x, y, width, height);
}

function paintKey(context: OffscreenCanvasRenderingContext2D, key: Element, hostScale: number): void {
  const { x, y, width, height } = key.getBoundingClientRect();
  const { color, borderTopStyle } = getComputedStyle(key);
  const dash = { dashed: [5, 4], dotted: [2, 3] }[borderTopStyle] ?? [];
  context.setLineDash(dash.map((length) => length * hostScale));
  Object.assign(context, { strokeStyle: color, lineWidth: height });
  context.stroke(new Path2D(`M${x} ${y + height / 2}h${width}`));
}

function paintSwatch(context: OffscreenCanvasRenderingContext2D, swatch: Element): void {
  const { x, y, width, height } = swatch.getBoundingClientRect();
  context.fillStyle = getComputedStyle(swatch).backgroundColor;
  context.fillRect(x, y, width, height);
}

/** Word by word, since the text may run over several lines. */
function paintText(
  context: OffscreenCanvasRenderingContext2D,
  text: Text,
  parent: Element,
  hostScale: number,
): void {
  const { color, fontStyle, fontWeight, fontSize, fontFamily } = getComputedStyle(parent);
  context.font = `${fontStyle} ${fontWeight} ${hostScale * Number.parseFloat(fontSize)}px ${fontFamily}`;
  context.fillStyle = color;
  const range = new Range();
  for (const { 0: word, index } of text.data.matchAll(/\S+/g)) {
    range.setStart(text, index);
    range.setEnd(text, index + word.length);
    const { x, y, width } = range.getBoundingClientRect();
    context.fillText(word, x, y + context.measureText(word).fontBoundingBoxAscent, width);
  }
}
