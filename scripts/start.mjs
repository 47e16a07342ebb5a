// `npm start`
import { BUILD_NEEDS, compileDraft, compileWasm, wasEverOptimised } from "./compile-wasm.mjs";
import { setUp } from "./setup.mjs";
import { root, say } from "./shell.mjs";

const isDraft = !wasEverOptimised();
await (isDraft ? compileDraft : compileWasm)(setUp(BUILD_NEEDS));
await (await import("./bundle.mjs")).bundle();
if (isDraft)
  say("This is a quick build, whose files are large. Before you publish dist/, run `npm run build`.");
const { preview } = await import("vite");
const server = await preview({
  root,
  configFile: false,
  appType: "mpa",
  preview: { port: Number(process.env.PORT ?? 4173) },
});
console.log(
  `\nThe labs:   ${server.resolvedUrls?.local[0]}\nThe lesson: ${server.resolvedUrls?.local[0]}lesson.html\n`,
);
