// Runs programs from the project's root.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
const isWindows = process.platform === "win32";

/**
 * Progress goes to stderr, so that `npm pack --json` stays parseable.
 * @param {string} message
 */
export function say(message) {
  console.error(`» ${message}`);
}

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(`\n${message}`);
  process.exit(1);
}

/**
 * Shows the program's output, and ends the script if it fails.
 * @param {string} program
 * @param {string[]} args
 * @param {import("node:child_process").SpawnSyncOptions} [options]
 */
export function run(program, args, options = {}) {
  // Windows starts npm's commands only through its shell, which would split a path at its spaces.
  const shell = isWindows && (program === "npm" || options.shell === true);
  const [command = "", ...words] = [program, ...args].map((word) =>
    shell && /[\s&()]/.test(word) ? `"${word}"` : word,
  );
  const { status, error } = spawnSync(command, words, { cwd: root, stdio: "inherit", ...options, shell });
  if (status !== 0) fail(`Failed: ${[program, ...args].join(" ")}${error ? ` (${error.message})` : ""}`);
}

/**
 * Runs a command that an npm package provides.
 * @param {string} name
 * @param {string[]} args
 * @param {import("node:child_process").SpawnSyncOptions} [options]
 */
export function runPackage(name, args, options = {}) {
  run(join(root, "node_modules", ".bin", name), args, { shell: isWindows, ...options });
}

/**
 * What the program prints, or undefined if it is absent or fails.
 * @param {string} program
 * @param {string[]} args
 */
export function ask(program, args) {
  const { status, stdout } = spawnSync(program, args, { cwd: root, encoding: "utf8" });
  return status === 0 ? stdout.trim() : undefined;
}

/**
 * The first of these programs that is on the PATH.
 * @param {string[]} names
 */
export function which(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => executable(folder, name))).find(existsSync);
}

/**
 * @param {string} folder
 * @param {string} name
 */
export function executable(folder, name) {
  return join(folder, isWindows ? `${name}.exe` : name);
}
