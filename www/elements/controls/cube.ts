// The cube of colours, as the algorithm's panel and the lesson draw it.

const TURN = 0.5;
export const TILT = 0.35;

/** To the right, and down. */
export function projected(
  [first = 0, second = 0, third = 0]: readonly number[],
  turn = TURN,
): [number, number] {
  const depth = first * Math.sin(turn) + third * Math.cos(turn);
  return [first * Math.cos(turn) - third * Math.sin(turn), depth * Math.sin(TILT) - second * Math.cos(TILT)];
}

/** The two ends of each of the twelve edges. */
export function cubeEdges(): number[][][] {
  const corner = (bits: number): number[] => [1, 2, 4].map((bit) => (bits & bit ? 1 : -1));
  return [0, 3, 5, 6].flatMap((bits) => [1, 2, 4].map((bit) => [bits, bits ^ bit].map(corner)));
}
