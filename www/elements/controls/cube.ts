// The cube of colours, as the algorithm's panel and the lesson draw it.

const TURN = 0.5;
export const TILT = 0.35;

/** Corner number n has +1 where n has a bit. */
export const CORNERS = Array.from({ length: 8 }, (_, n) => [1, 2, 4].map((bit) => (n & bit ? 1 : -1)));

/** To the right, and down. */
export function projected(point: readonly number[], turn = TURN): [number, number] {
  const [first = 0, second = 0, third = 0] = point;
  const depth = first * Math.sin(turn) + third * Math.cos(turn);
  return [first * Math.cos(turn) - third * Math.sin(turn), depth * Math.sin(TILT) - second * Math.cos(TILT)];
}

/** The two ends of each of the twelve edges. */
export function cubeEdges(): number[][][] {
  return [0, 3, 5, 6].flatMap((n) => [1, 2, 4].map((bit) => [n, n ^ bit].map((end) => CORNERS[end] ?? [])));
}
