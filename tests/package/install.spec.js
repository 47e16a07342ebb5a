// Installs the npm package and the crate outside the checkout, as their users do.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  chmodSync,
  copyFileSync,
  cpSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { build, createServer } from "vite";
import { releaseEnvironment } from "../../scripts/compile-wasm.mjs";
import { target } from "../../scripts/needs.mjs";
import { course, done, expect, filesOfTheCheckout, root, test } from "../support.js";
import { copyTimes } from "./copy-times.js";

const SOLVE = `import { denoise, init } from "relaxed-denoise";
await init();
const { status } = denoise({ model: "binary-tv", graph: { kind: "path", length: 2 }, d: 1, lambda: 1, data: [1, -0.5] });\n`;

/** Cargo knows its earlier work by the paths of the sources, so each checkout has one folder that it uses every time. */
const scratch = join(
  realpathSync(tmpdir()),
  `relaxed-denoise-${createHash("sha256").update(root).digest("hex").slice(0, 12)}`,
);
const INSTALLED = join(target, "installed");
// What npm sets for this test run would leak into the installs. Debian's cargo cannot clone with its own git library.
const ENVIRONMENT = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
  ),
  CARGO_NET_GIT_FETCH_WITH_CLI: "true",
  CARGO_TARGET_DIR: INSTALLED,
  // With fixed dates, the same files make the same commit.
  GIT_AUTHOR_DATE: "2026-01-01T00:00Z",
  GIT_COMMITTER_DATE: "2026-01-01T00:00Z",
};

const clear = () => rmSync(scratch, { recursive: true, force: true });
test.describe.configure({ mode: "default" });
test.beforeEach(() => {
  clear();
  mkdirSync(scratch);
});
test.afterEach(clear);

function run(cwd, program, ...args) {
  return execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe", env: ENVIRONMENT });
}

function write(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** A repository of the working tree, so that uncommitted changes are tested too. */
function repository() {
  const folder = join(scratch, "repository");
  write(
    folder,
    Object.fromEntries(filesOfTheCheckout().map((file) => [file, readFileSync(join(root, file))])),
  );
  for (const args of [
    ["init"],
    ["add", "."],
    ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "Snapshot"],
  ])
    run(folder, "git", ...args);
  return pathToFileURL(folder).href;
}

function install(source, environment) {
  const app = write(join(scratch, "app"), {
    "package.json": '{ "type": "module" }',
    "node.js": `import "relaxed-denoise/elements";\n${SOLVE}console.log(status);`,
    "main.js": `import "relaxed-denoise/elements";\n${SOLVE}document.title = status;`,
    "index.html": course(`<qr-denoiser autoplay message="abc" controls="none" panels="iterate"></qr-denoiser>
      <frame-denoiser preset="directions" controls="none"></frame-denoiser><script type="module" src="./main.js"></script>`),
  });
  execFileSync("npm", ["install", "--prefer-offline", "--no-audit", "--allow-git=all", source], {
    cwd: app,
    stdio: "pipe",
    env: { ...ENVIRONMENT, ...environment },
  });
  expect(run(app, "node", "node.js")).toBe("certified\n");
  return app;
}

async function expectToWork(page, address) {
  await page.goto(address);
  await done(page, undefined, { texts: ["a", "b", "c"] });
  await expect(page).toHaveTitle("certified");
  await expect
    .poll(() => page.locator("denoiser-scene canvas").evaluate(({ width }) => width))
    .toBeGreaterThan(300);
}

async function expectBuildToWork(app, page, serve) {
  await build({ root: app, base: "/app/", configFile: false, logLevel: "error" });
  await expectToWork(page, `${await serve({ folder: join(app, "dist"), prefix: "/app/" })}/app/`);
}

test("the packed package has types, and works in Node and in a Vite app", async ({ page, serve }) => {
  // `npm pack` would build again, under the feet of the other tests.
  const copy = join(scratch, "package");
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  write(copy, { "package.json": JSON.stringify(manifest) });
  cpSync(join(root, "dist"), join(copy, "dist"), { recursive: true });
  const app = install(join(copy, run(copy, "npm", "pack", "--silent").trim()));
  const licences = readFileSync(join(app, "node_modules", "relaxed-denoise", "dist", "licences.txt"), "utf8");
  const offline = readFileSync(join(root, "dist", "offline.html"), "utf8");
  // Each package is named, and a line of its own notice is there.
  for (const notice of [
    /^uplot /m,
    /Leon Sorokin/,
    /^modern-gif /m,
    /^three /m,
    /^lit-html /m,
    /^rxing /m,
    /^nalgebra /m,
    /^encoding_rs /m,
    /WHATWG/,
  ])
    for (const text of [licences, offline]) expect(notice.test(text), String(notice)).toBe(true);

  write(app, {
    "types.ts": `import "relaxed-denoise/elements";\n${SOLVE}
      const known: "certified" | "converged" | "iteration-limit" = status;
      const lambda: number = document.createElement("qr-denoiser").lambda;
      addEventListener("denoiser-done", ({ detail }) => detail.payloads?.[0]?.text);
      // @ts-expect-error
      document.createElement("frame-denoiser").model = "binary-tv";`,
  });
  run(
    app,
    join(root, "node_modules", ".bin", "tsc"),
    "--noEmit",
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "types.ts",
  );

  await expectBuildToWork(app, page, serve);
  const server = await (
    await createServer({
      root: app,
      configFile: false,
      logLevel: "error",
      server: { host: "127.0.0.1", port: 0 },
    })
  ).listen();
  await expectToWork(page, server.resolvedUrls.local[0]).finally(() => server.close());
});

test("the package builds itself when installed from git", async ({ page, serve }) => {
  // npm's clone is built with Cargo's own folder, where the work is found done if the clone has all the files.
  const hook = join(
    write(scratch, {
      "hooks/post-checkout": `#!/bin/sh\nnode "${root}tests/package/copy-times.js" "${root}" .\n`,
    }),
    "hooks",
    "post-checkout",
  );
  chmodSync(hook, 0o755);
  const app = install(`git+${repository()}`, {
    CARGO_TARGET_DIR: target,
    GIT_CONFIG_COUNT: "1",
    GIT_CONFIG_KEY_0: "core.hooksPath",
    GIT_CONFIG_VALUE_0: dirname(hook),
  });
  await expectBuildToWork(app, page, serve);
});

test("the crate works as a git dependency without the bindings, and the released examples run", () => {
  const released = (name) => readFileSync(join(root, "tests", "fixtures", "released", name), "utf8");
  const app = write(join(scratch, "crate"), {
    "Cargo.toml": `[package]\nname = "consumer"\nedition = "2024"\n[dependencies]\nrelaxed-denoise = { git = "${repository()}" }\n[profile.dev]\ndebug = false\n`,
    "src/bin/code.rs": released("colour_code.rs"),
    "src/bin/trajectory.rs": released("smooth_trajectory.rs"),
    "src/bin/cleaning.rs": released("cleaning.rs"),
    "src/bin/manual.rs": /```rust\n(.*?)```/s.exec(released("c373e9e.md"))[1],
  });
  // The same versions as ours, so that no release elsewhere can fail this test.
  copyFileSync(join(root, "Cargo.lock"), join(app, "Cargo.lock"));
  expect(run(app, "cargo", "run", "--bin", "code")).toMatch(
    /^Certified.*\nRed: one\nGreen: two\nBlue: three\n$/,
  );
  expect(run(app, "cargo", "run", "--bin", "trajectory")).toMatch(/\n2,0\.98\d+,/);
  run(app, "cargo", "run", "--bin", "manual");
  run(app, "cargo", "run", "--bin", "cleaning");
  expect(run(app, "cargo", "tree", "--edges", "normal")).not.toMatch(/wasm-bindgen|js-sys/);
});

test("the five crates package with their licences, and the command installs from those packages alone", () => {
  const crates = ["", "-base", "-files", "-scanner", "-cli"].map((part) => `relaxed-denoise${part}`);
  const chosen = crates.flatMap((crate) => ["-p", crate]);
  run(root, "cargo", "package", "--locked", "--no-verify", "--allow-dirty", ...chosen);
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const folder = (crate) => join(scratch, `${crate}-${version}`);
  for (const crate of crates) {
    // A package's files all have one old time, by which Cargo would take changed ones for those of an earlier run.
    run(scratch, "tar", "-xzmf", join(INSTALLED, "package", `${crate}-${version}.crate`));
    copyTimes(join(root, crate.replace("relaxed-denoise", "").replace("-", "crates/")), folder(crate));
    for (const file of ["LICENSE-MIT", "LICENSE-APACHE"])
      expect(readFileSync(join(folder(crate), file), "utf8")).toBe(readFileSync(join(root, file), "utf8"));
  }
  // The unpacked crates stand in for a registry.
  const patches = crates.slice(0, -1).map((crate) => `${crate}.path = ${JSON.stringify(folder(crate))}`);
  write(scratch, {
    ".cargo/config.toml": `[profile.dev]\ndebug = false\n[patch.crates-io]\n${patches.join("\n")}\n`,
  });
  const command = folder("relaxed-denoise-cli");
  run(command, "cargo", "tree");
  run(command, "cargo", "install", "--locked", "--debug", "--path", ".", "--root", scratch);
  const installed = join(scratch, "bin", "relaxed-denoise");
  run(scratch, installed, "compose", "one", "two", "three", "-o", "code.png");
  expect(run(scratch, installed, "scan", "code.png")).toBe("one\ntwo\nthree\n");
});

test("without its default features the crate needs neither the scanner nor the file readers", () => {
  const tree = run(root, "cargo", "tree", "--locked", "--no-default-features", "--edges", "normal");
  expect(tree).toContain("nalgebra");
  expect(tree).not.toMatch(/rxing|encoding_rs|qrcode|serde_json|-scanner|-files/);
  for (const part of ["scanner", "files"]) {
    const below = run(
      root,
      "cargo",
      "tree",
      "--locked",
      "-p",
      `relaxed-denoise-${part}`,
      "--edges",
      "normal",
    );
    expect(below).not.toContain("relaxed-denoise v");
  }
});

test("the README's wasm-pack build gives a package that solves and scans", async ({ page, serve }) => {
  const [command] = /wasm-pack build.*?(?= +#)/.exec(readFileSync(join(root, "README.md"), "utf8"));
  const [program, ...args] = command.split(" ");
  // With the flags of our own build, Cargo finds its work done.
  execFileSync(program, [...args, "--mode", "no-install", "--out-dir", scratch], {
    cwd: root,
    env: releaseEnvironment(),
    stdio: "pipe",
  });
  await page.goto(await serve({ folder: scratch, pages: { "/index.html": course("") } }));
  const outcome = await page.evaluate(async () => {
    const { default: init, compose, denoise, scan } = await import("/relaxed_denoise_wasm.js");
    await init();
    const problem = {
      model: "binary-tv",
      graph: { kind: "path", length: 2 },
      d: 1,
      lambda: 1,
      data: [1, -0.5],
    };
    return [[...denoise(problem).solution], scan(compose(["a", "b", "c"])).payloads.map(({ text }) => text)];
  });
  expect(outcome).toEqual([
    [1, 1],
    ["a", "b", "c"],
  ]);
});
