// Writes dist/, which is both the npm package and the static site.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "vite";
import { MODULES, moduleFile } from "./compile-wasm.mjs";
import { writeLesson } from "./lesson.mjs";
import { licencesOfTheSite } from "./licences.mjs";
import { root, runPackage, say } from "./shell.mjs";

/** What embed.js loads on demand for the labs. */
const LAB_PARTS = ["embed-plots", "embed-3d", "embed-map", "embed-export"];
const SMALL = { minify: true, comments: { legal: true, annotation: false } };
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

/**
 * The minifier leaves the text of templates alone, and the first picture waits for every byte.
 * @type {import("vite").Plugin}
 */
const withoutIndents = {
  name: "without-indents",
  transform: (code, file) => (/www\/elements\/.*\.ts$/.test(file) ? code.replace(/\n +/g, "\n") : null),
};

/**
 * The worker holds each module's bindings as one object, which hides from the bundler what is never called. That includes
 * the code that would fetch a module, since the worker is handed compiled ones.
 * @type {import("vite").Plugin}
 */
const onlyCalledBindings = {
  name: "only-called-bindings",
  transform(code, file) {
    if (!/www\/generated\/\w+\.js$/.test(file)) return null;
    const sources = ["worker", "state", "elements"].flatMap((name) => {
      const folder = join(root, "www", name);
      const files = readdirSync(folder, { recursive: true, encoding: "utf8" });
      return files.filter((file) => file.endsWith(".ts")).map((file) => read(folder, file));
    });
    const words = new Set(sources.join().match(/(?<=\b(solvers|scanner|whole)\s*\.)\w+/g));
    return code
      .replace(", __wbg_init as default", "")
      .replace(/^export (function (\w+))/gm, (whole, bare, name) => (words.has(name) ? whole : bare));
  },
};

export async function bundle() {
  say("Bundling");
  rmSync(dist, { recursive: true, force: true });
  mkdirSync(dist);
  /** @type {Map<string, import("./licences.mjs").Bundled>} */
  const packages = new Map();
  /** @type {(...args: Parameters<typeof buildScript>) => Promise<void>} */
  const bundleScript = async (...args) => {
    for (const bundled of await buildScript(...args)) packages.set(bundled.name, bundled);
  };
  await bundleScript("www/api/index.ts", "index", "es");
  await bundleScript("www/entries/elements.ts", "elements", "es");
  await bundleScript("www/entries/embed.ts", "embed", "iife");
  for (const part of [...LAB_PARTS, "embed-figures"])
    await bundleScript(`www/entries/${part}.ts`, part, "iife");
  await bundleScript("www/pages/lesson.ts", "lesson", "iife");
  await bundleScript("www/pages/page.ts", "page", "iife");
  runPackage("tsc", ["-p", "www/tsconfig.types.json"]);

  writeFileSync(join(dist, "elements-server.js"), "// A server has no elements to define.\nexport {};\n");
  for (const { name, published } of MODULES) copyFileSync(moduleFile(name), join(dist, published));
  const base64 = readFileSync(moduleFile("bindings")).toString("base64");
  writeFileSync(join(dist, "embed-wasm.js"), `globalThis[Symbol.for("relaxed-denoise/wasm")]="${base64}";\n`);
  const everything = ["embed-wasm", ...LAB_PARTS, "embed-figures", "embed"].map((name) =>
    read(dist, `${name}.js`),
  );
  const licences = licencesOfTheSite([...packages.values()]);
  writeFileSync(join(dist, "licences.txt"), licences);
  writeFileSync(join(dist, "embed-all.js"), `${everything.join(";\n")}\n${asComment(licences)}`);
  writePages(licences);
  await writeLesson(dist);
}

/**
 * Gives the npm packages that went into it.
 * @param {string} entry
 * @param {string} name
 * @param {"es" | "iife"} format
 * @returns {Promise<import("./licences.mjs").Bundled[]>}
 */
async function buildScript(entry, name, format) {
  await build({
    root,
    configFile: false,
    logLevel: "warn",
    plugins: [plotsInAnyLocale, withoutIndents, asciiOnly],
    worker: { plugins: () => [onlyCalledBindings], rolldownOptions: { output: SMALL } },
    build: {
      emptyOutDir: false,
      license: { fileName: "bundled.json" },
      target: "es2022",
      // Older targets would rewrite `light-dark()` into something that fails in a shadow root.
      cssTarget: ["chrome123", "firefox121", "safari17.5"],
      lib: { entry, name: "relaxedDenoise", formats: [format], fileName: () => `${name}.js` },
      rolldownOptions: {
        output: { ...SMALL, chunkFileNames: `${name}-[name].js` },
      },
    },
  });
  const packages = JSON.parse(read(dist, "bundled.json"));
  rmSync(join(dist, "bundled.json"));
  return packages;
}

/** A script that is copied into a document takes its notices along. @param {string} text */
function asComment(text) {
  return `/*!\n${text.replaceAll("*/", "* /").replace(/<(?=[!/])/g, "< ")}*/\n`;
}

/** @param {string} licences */
function writePages(licences) {
  const index = read(root, "index.html");
  writeFileSync(join(dist, "index.html"), index);
  writeFileSync(join(dist, "offline.html"), selfContained(index, licences));
  for (const file of ["embed.html", "page.css", "lesson.css"])
    copyFileSync(join(root, "www", "pages", file), join(dist, file));
}

/**
 * @param {string} page
 * @param {string} licences
 */
function selfContained(page, licences) {
  const shown = licences.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const scripts = ["embed-wasm", ...LAB_PARTS, "embed", "page"].map((name) => {
    const code = read(dist, `${name}.js`).replace(/<(\/script|!--)/gi, "\\x3c$1");
    return `<script>${code}</script>`;
  });
  return page
    .replace(/<script[^>]*><\/script>\s*/g, "")
    .replace(/<a [^>]*href="[\w-]+\.(html|txt)"[^>]*>.*?<\/a>/gs, "")
    .replace("</footer>", () => `<details><summary>Licences</summary><pre>${shown}</pre></details></footer>`)
    .replace(/<link rel="stylesheet"[^>]*>/, () => `<style>${read(root, "www", "pages", "page.css")}</style>`)
    .replace("</body>", () => `${scripts.join("\n")}\n</body>`);
}
