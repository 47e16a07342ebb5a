// Writes dist/, which is both the npm package and the static site.
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "vite";
import { MODULES, moduleFile } from "./compile-wasm.mjs";
import { writeLesson } from "./lesson.mjs";
import { root, runPackage, say } from "./shell.mjs";

/** What embed.js loads on demand. */
const EMBED_PARTS = ["embed-plots", "embed-3d", "embed-map", "embed-export"];
const dist = join(root, "dist");
/** @param {string[]} parts */
const read = (...parts) => readFileSync(join(...parts), "utf8");

/**
 * uPlot formats numbers in the browser's language as soon as it is loaded. Under the C locale WebKit calls its
 * language "C", which `Intl` refuses. Our plots write their own numbers, so any valid language will do.
 * @type {import("vite").Plugin}
 */
const plotsInAnyLocale = {
  name: "plots-in-any-locale",
  transform: (code, file) => (file.endsWith("uPlot.esm.js") ? code.replace("nav.language", '"en"') : null),
};

/**
 * A browser reads a classic script in the encoding of the page that loads it, so on a page that declares none, σ and λ
 * would come out garbled. Escapes read the same in every encoding.
 * @type {import("vite").Plugin}
 */
const asciiOnly = {
  name: "ascii-only",
  generateBundle(_, files) {
    for (const file of Object.values(files))
      if (file.type === "chunk")
        file.code = file.code.replace(
          /[\u0080-\uffff]/g,
          (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
        );
  },
};

export async function bundle() {
  say("Bundling");
  rmSync(dist, { recursive: true, force: true });
  mkdirSync(dist);
  await bundleScript("www/api/index.ts", "index", "es");
  await bundleScript("www/entries/elements.ts", "elements", "es");
  await bundleScript("www/entries/embed.ts", "embed", "iife");
  for (const part of EMBED_PARTS) await bundleScript(`www/entries/${part}.ts`, part, "iife");
  await bundleScript("www/pages/lesson.ts", "lesson", "iife");
  await bundleScript("www/pages/page.ts", "page", "iife");
  runPackage("tsc", ["-p", "www/tsconfig.types.json"]);

  writeFileSync(join(dist, "elements-server.js"), "// A server has no elements to define.\nexport {};\n");
  for (const { name, published } of MODULES) copyFileSync(moduleFile(name), join(dist, published));
  const base64 = readFileSync(moduleFile("bindings")).toString("base64");
  writeFileSync(join(dist, "embed-wasm.js"), `globalThis[Symbol.for("relaxed-denoise/wasm")]="${base64}";\n`);
  writePages();
  await writeLesson(dist);
}

/**
 * @param {string} entry
 * @param {string} name
 * @param {"es" | "iife"} format
 */
async function bundleScript(entry, name, format) {
  await build({
    root,
    configFile: false,
    logLevel: "warn",
    plugins: [plotsInAnyLocale, asciiOnly],
    build: {
      emptyOutDir: false,
      target: "es2022",
      // Older targets would rewrite `light-dark()` into something that fails in a shadow root.
      cssTarget: ["chrome123", "firefox120", "safari17.5"],
      lib: { entry, name: "relaxedDenoise", formats: [format], fileName: () => `${name}.js` },
      rolldownOptions: {
        output: {
          minify: true,
          comments: { legal: true, annotation: false },
          chunkFileNames: `${name}-[name].js`,
        },
      },
    },
  });
}

function writePages() {
  const index = read(root, "index.html");
  writeFileSync(join(dist, "index.html"), index);
  writeFileSync(join(dist, "offline.html"), selfContained(index));
  for (const file of ["embed.html", "page.css", "lesson.css"])
    copyFileSync(join(root, "www", "pages", file), join(dist, file));
}

/** @param {string} page */
function selfContained(page) {
  const scripts = ["embed-wasm", ...EMBED_PARTS, "embed", "page"].map((name) => {
    const code = read(dist, `${name}.js`).replace(/<(\/script|!--)/gi, "\\x3c$1");
    return `<script>${code}</script>`;
  });
  return page
    .replace(/<script[^>]*><\/script>\s*/g, "")
    .replace(/<a [^>]*href="[\w-]+\.html"[^>]*>.*?<\/a>/gs, "")
    .replace(/<link rel="stylesheet"[^>]*>/, () => `<style>${read(root, "www", "pages", "page.css")}</style>`)
    .replace("</body>", () => `${scripts.join("\n")}\n</body>`);
}
