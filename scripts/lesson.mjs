// Typesets the lesson, and cuts a maths font down to its formulas.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
// @ts-expect-error: it has no types
import subsetFont from "subset-font";
import temml from "temml";
import { root } from "./shell.mjs";

const FONT = join(root, "node_modules", "@fontsource", "stix-two-math");

/**
 * Turns `\( … \)` and `\[ … \]` into MathML, which browsers draw with no script.
 * @param {string} dist
 */
export async function writeLesson(dist) {
  let symbols = "";
  const page = readFileSync(join(root, "www", "pages", "lesson.html"), "utf8").replace(
    /\\\((.+?)\\\)|\\\[(.+?)\\\]/gs,
    (_, inline, display) => {
      const formula = temml.renderToString(inline ?? display, { displayMode: !inline, throwOnError: true });
      symbols += formula
        .replace(/<[^>]*>/g, "")
        .replaceAll("&lt;", "<")
        .replaceAll("&gt;", ">");
      return formula;
    },
  );
  writeFileSync(join(dist, "lesson.html"), page);
  const whole = readFileSync(join(FONT, "files", "stix-two-math-latin-400-normal.woff2"));
  const font = await subsetFont(whole, symbols + italics(symbols), { targetFormat: "woff2" });
  writeFileSync(join(dist, "lesson-maths.woff2"), font);
  copyFileSync(join(FONT, "LICENSE"), join(dist, "lesson-maths-licence.txt"));
}

/**
 * Browsers draw a lone letter from Unicode's mathematical italics, whose h stands apart.
 * @param {string} symbols
 */
function italics(symbols) {
  const letters = Array.from({ length: 0x1d71c - 0x1d434 }, (_, at) => 0x1d434 + at)
    .filter((code) => code < 0x1d468 || code >= 0x1d6e2)
    .map((code) => String.fromCodePoint(code));
  return ["ℎ", ...letters].filter((letter) => symbols.includes(letter.normalize("NFKC"))).join("");
}
