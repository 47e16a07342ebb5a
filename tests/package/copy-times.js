// Gives the files of a copy the times of their originals, where the two have the same content. Cargo goes by those times,
// so it then compiles only what has changed since it last did. Git runs this as a hook, with the two folders.
import { existsSync, readdirSync, readFileSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export function copyTimes(originals, copies) {
  for (const file of readdirSync(copies, { recursive: true })) {
    const [original, copy] = [join(originals, file), join(copies, file)];
    if (file.startsWith(".git") || !statSync(copy).isFile() || !existsSync(original)) continue;
    const { atime, mtimeMs } = statSync(original);
    if (readFileSync(original).equals(readFileSync(copy))) utimesSync(copy, atime, mtimeMs / 1000);
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) copyTimes(...process.argv.slice(2));
