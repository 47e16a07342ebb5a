// What the readers of both labs do with a file.
import type { Lab, Reader } from "./types.js";
import { sentence } from "./words.js";

const MOST_BYTES = 256 * 2 ** 20;
/** The library names the fields of its `layout`, which the reader of a page knows only by the labels of a form. */
const LAYOUT_WORDS: [RegExp, string][] = [
  [/the length of layout\.columns/i, "the number of columns"],
  [/an entry of layout\.columns/i, "a column, counted from 0,"],
  [/layout\.time/, "the time column, counted from 0,"],
  [/an entry of layout\.by/i, "the column of the bodies, counted from 0,"],
  [/layout\.k/, "the matrix width k"],
  [/layout\.axes/, "the order of the axes"],
];

/** Checks the file's size first, and names the file in any refusal. */
export function reading<L extends Lab>(file: File, read: Reader<L>): Reader<L> {
  return async (work, chosen) => {
    try {
      if (file.size === 0) throw new Error("the file is empty");
      if (file.size > MOST_BYTES)
        throw new Error(
          `the file is ${Math.ceil(file.size / 2 ** 20)} MB, but must be at most ${MOST_BYTES / 2 ** 20} MB`,
        );
      return await read(work, chosen);
    } catch (error) {
      throw new Error(`“${file.name}” was not opened. ${inWordsOfThePage(sentence(error))}`);
    }
  };
}

function inWordsOfThePage(message: string): string {
  const words = LAYOUT_WORDS.reduce((text, [field, words]) => text.replace(field, words), message);
  return words.charAt(0).toUpperCase() + words.slice(1);
}
