// Brush strokes, which mark pixels as missing. As text a stroke is `radius.x.y.x.y…` in thousandths of the
// picture's sides, and strokes are joined by `-`. Both marks stay unescaped in a link.
import type { Point } from "../../api/types.js";
import type { Kind } from "../settings.js";

const LONGEST = 40_000;

export const scratchesKind: Kind<string> = {
  allowed: `strokes such as 10.200.300.800.300, joined by "-", in at most ${LONGEST} characters`,
  parse(text) {
    const isStroke = (stroke: string): boolean => /^\d\d?(\.\d{1,3}\.\d{1,3})+$/.test(stroke);
    return text === "" || (text.length <= LONGEST && text.split("-").every(isStroke)) ? text : undefined;
  },
};

function encoded(point: Point): string {
  return point.map((share) => Math.min(999, Math.max(0, Math.round(1000 * share)))).join(".");
}

/** Points are shares of the picture's width and height. */
export function withStroke(scratches: string, radius: number, ...points: Point[]): string {
  return `${scratches}${scratches && "-"}${radius}.${points.map(encoded).join(".")}`;
}

export function withPoint(scratches: string, point: Point): string {
  return scratches.endsWith(`.${encoded(point)}`) ? scratches : `${scratches}.${encoded(point)}`;
}

/** 0 under a stroke and 1 elsewhere, or undefined if there are no strokes. */
export function scratchWeights(scratches: string, width: number, height: number): Float64Array | undefined {
  if (!scratches) return undefined;
  const weights = new Float64Array(width * height).fill(1);
  for (const stroke of scratches.split("-")) {
    const [radius = 0, ...numbers] = stroke.split(".").map((thousandths) => Number(thousandths) / 1000);
    const point = (at: number): Point => [(numbers[at] ?? 0) * width, (numbers[at + 1] ?? 0) * height];
    const pixels = Math.max(0.75, radius * Math.max(width, height));
    for (let at = 0; at < numbers.length; at += 2)
      for (const centre of stampsAlong(point(Math.max(0, at - 2)), point(at), pixels))
        clearDisc(weights, width, centre, pixels);
  }
  return weights;
}

/** A segment is stamped with discs, row by row, which is exact enough and the same in every browser. */
function stampsAlong([x0, y0]: Point, [x1, y1]: Point, radius: number): Point[] {
  const last = Math.ceil(Math.sqrt((x1 - x0) ** 2 + (y1 - y0) ** 2) / (0.4 * radius)) + 1;
  const centre = (stamp: number): Point => [x0 + ((x1 - x0) * stamp) / last, y0 + ((y1 - y0) * stamp) / last];
  return Array.from({ length: last + 1 }, (_, stamp) => centre(stamp));
}

function clearDisc(weights: Float64Array, width: number, [x, y]: Point, radius: number): void {
  for (let row = Math.max(0, Math.round(y - radius)); row < Math.round(y + radius); row++) {
    const half = Math.sqrt(Math.max(0, radius ** 2 - (row + 0.5 - y) ** 2));
    const [left, right] = [Math.max(0, Math.round(x - half)), Math.min(width, Math.round(x + half))];
    weights.fill(0, row * width + left, row * width + right);
  }
}
