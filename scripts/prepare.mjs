// npm runs this before it packs the package, and also after a plain `npm install` in a checkout, which needs no build.
import { realpathSync } from "node:fs";
import { join, sep } from "node:path";
import { root } from "./shell.mjs";

const { INIT_CWD = root, npm_command = "" } = process.env;
const isInTheCheckout = join(realpathSync(INIT_CWD), sep).startsWith(join(realpathSync(root), sep));
if (!isInTheCheckout || !["install", "ci"].includes(npm_command)) await import("./build.mjs");
