// `npm start`
import { root } from "./shell.mjs";

await import("./build.mjs");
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
