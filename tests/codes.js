// Black-and-white codes with headers that `compose` does not write. They were made with segno.

/** "5 € “net”" in Windows-1252, under ECI 23. */
export const ECI_23 = picture(
  21,
  "/kP8F5BuuLt0xdugrsEJB/qv4AUAdmg1iC2RuGjYkKLyRgBf5/hqkFyHulLd1TUuo0kFba/kSAA=",
);
/** "Știință €" in ISO 8859-16, under ECI 18. */
export const ECI_18 = picture(
  21,
  "/hv8FdBurLt0ZdugrsE5B/qv4AkAdmg1hDyWlnj5qma46ABpR/k9kFc9uhNN1z4uouEFLe/kXAA=",
);
/** The first of the two parts of "https://example.org/pay?to=shop". */
export const FIRST_PART = picture(
  25,
  "/tg/wT7QbrlLt1Fl26Lq7BbxB/qq/gHAAFew9pqIlLysLKYtV+VyBChtyVpu3vL7seHPUPmASkT/v6swWnFLoK+91gxK6VX7BVaL/gRagA==",
);

/** The three parts of "Grüße aus Köln" in UTF-8. */
export const THREE_PARTS = [
  "/pP8EpBunrt0FdurLsFJB/qv4AwAf0mN4pU2401aDtK/aQBYs/ti0FkduonF1fcuotEFfn/miAA=",
  "/gv8E9BujLt1VdulLsF1B/qv4BgAYktAbUwS6XtyU568bIBoo/mbMEk5ula907iut3cF7T/j74A=",
  "/sv8FhBuqrt0BdulrsFpB/qv4BcAOo84Sf0OuKwQH9k2BwBes/hC0E+xusJF1o5upwkEqX/g/AA=",
].map((modules) => picture(21, modules));

/** `modules` has a bit for each, row by row, and 1 is dark. */
function picture(side, modules) {
  const [bits, scale, margin] = [Buffer.from(modules, "base64"), 4, 4];
  const width = scale * (side + 2 * margin);
  const data = new Uint8ClampedArray(4 * width * width).fill(255);
  for (let pixel = 0; pixel < width * width; pixel++) {
    const [x, y] = [pixel % width, pixel / width].map((along) => Math.floor(along / scale) - margin);
    const at = y * side + x;
    const isInside = Math.min(x, y) >= 0 && Math.max(x, y) < side;
    if (isInside && bits[at >> 3] & (0x80 >> (at % 8))) data.fill(0, 4 * pixel, 4 * pixel + 3);
  }
  return { width, height: width, data };
}
