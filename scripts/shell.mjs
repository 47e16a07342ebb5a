// Runs programs from the project's root.
import { spawn, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
const isWindows = process.platform === "win32";
let runningCount = 0;
/** The first program to fail of those that run side by side. @type {Parameters<typeof failed> | undefined} */
let failure;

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
  const { status, error } = spawnSync(...invocation(program, args, options));
  if (status !== 0) failed(program, args, error);
}

/**
 * Like `run`, but the script goes on meanwhile. After a failure the others may finish, so that its message comes last.
 * @param {string} program
 * @param {string[]} args
 * @param {import("node:child_process").SpawnOptions} [options]
 * @returns {Promise<void>}
 */
export function runBeside(program, args, options = {}) {
  return new Promise((resolve) => {
    runningCount++;
    spawn(...invocation(program, args, options))
      .on("error", (error) => {
        failure ??= [program, args, error];
      })
      .on("close", (status) => {
        runningCount--;
        if (status !== 0) failure ??= [program, args];
        if (!failure) resolve();
        else if (runningCount === 0) failed(...failure);
      });
  });
}

/**
 * @param {string} program
 * @param {string[]} args
 * @param {import("node:child_process").CommonSpawnOptions} options
 * @returns {[string, string[], import("node:child_process").CommonSpawnOptions]}
 */
function invocation(program, args, options) {
  // Windows starts npm's commands only through its shell, which would split a path at its spaces.
  const shell =
    isWindows && (program === "npm" || program.startsWith(packageCommand("")) || options.shell === true);
  const [command = "", ...words] = [program, ...args].map((word) =>
    shell && /[\s&()]/.test(word) ? `"${word}"` : word,
  );
  return [command, words, { cwd: root, stdio: "inherit", ...options, shell }];
}

/**
 * @param {string} program
 * @param {string[]} args
 * @param {Error} [error]
 */
function failed(program, args, error) {
  fail(`Failed: ${[program, ...args].join(" ")}${error ? ` (${error.message})` : ""}`);
}

/**
 * The path of a command that an npm package provides.
 * @param {string} name
 */
export function packageCommand(name) {
  return join(root, "node_modules", ".bin", name);
}

/**
 * @param {string} name
 * @param {string[]} args
 * @param {import("node:child_process").SpawnSyncOptions} [options]
 */
export function runPackage(name, args, options = {}) {
  run(packageCommand(name), args, options);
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
