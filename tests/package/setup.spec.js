// Runs the set-up on machines that we do not have, with stand-ins for their programs.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, root, test } from "../support.js";

const VERSION = /"wasm-bindgen"\s+version = "(.*)"/.exec(readFileSync(join(root, "Cargo.lock"), "utf8"))[1];
const RUST = {
  cargo: "",
  cc: "",
  rustup: "",
  rustc: 'case $1 in --print) echo "$TARGET";; *) echo rustc;; esac',
};

/** Runs `code` where the PATH has only these shell scripts. Gives the messages, and each program that was run. */
function on({ platform = "linux", arch = "x64", user = 1000, programs = {}, paths = [], env = {} }, code) {
  const folder = test.info().outputPath(`machine ${Math.random()}`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "log"), "");
  for (const [name, body] of Object.entries(programs))
    writeFileSync(join(folder, name), `#!/bin/sh\necho "${name} $*" >> "$LOG"\n${body}\n`, { mode: 0o755 });
  const script = `import fs from "node:fs";
    import { syncBuiltinESMExports } from "node:module";
    const { existsSync } = fs;
    fs.existsSync = (path) => ${JSON.stringify(paths)}.includes(path) || (!/^\\/(usr\\/lib|Applications)/.test(path) && existsSync(path));
    syncBuiltinESMExports();
    Object.defineProperties(process, { platform: { value: "${platform}" }, arch: { value: "${arch}" }, getuid: { value: () => ${user} } });
    const load = (name) => import("./scripts/" + name + ".mjs");
    ${code}`;
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--input-type=module"], {
    cwd: root,
    input: script,
    encoding: "utf8",
    env: { PATH: folder, LOG: join(folder, "log"), TOOLS: folder, TARGET: "/absent", ...env },
  });
  return { status, said: stdout + stderr, ran: readFileSync(join(folder, "log"), "utf8") };
}

const stage = (name) => `process.argv = ["node", "test", "${name}"]; await load("test");`;

test("the Rust stage needs no browser or tool, and a missing browser shows before anything compiles", () => {
  const { status, ran } = on({ programs: RUST }, stage("rust"));
  expect([status, ran.match(/^cargo \w+/gm)]).toEqual([0, ["cargo test", "cargo doc"]]);
  expect(on({ programs: { ...RUST, "apt-get": "" } }, stage("page"))).toEqual({
    status: 1,
    said: expect.stringMatching(/sudo apt-get install chromium.*set CHROMIUM/s),
    ran: "rustc -V\nrustc --print target-libdir --target wasm32-unknown-unknown\n",
  });
});

test("on macOS a browser is found among the applications, or its variable is named", () => {
  const chrome = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";
  const find = `const { findProgram, program } = await load("programs");
    await (await load("setup")).setUp([program("CHROMIUM")]);
    console.log(findProgram("CHROMIUM"))`;
  expect(on({ platform: "darwin", paths: [chrome] }, find).said).toBe(`${chrome}\n`);
  expect(on({ platform: "darwin" }, find).said).toContain("set CHROMIUM to its path");
});

test("the full Chromium stands in where its headless shell cannot be installed", () => {
  const launch = `await (await load("setup")).setUp([(await load("programs")).program("HEADLESS_SHELL")]);
    console.log((await load("webdriver")).lightChromium().executablePath)`;
  expect(on({ programs: { chromium: "", "apt-get": "" } }, launch)).toEqual({
    status: 0,
    said: expect.stringMatching(/^[^\n]*\/chromium\n$/),
    ran: "",
  });
  expect(on({ programs: { "chromium-headless-shell": "" } }, launch).said).toMatch(/-headless-shell\n$/);
});

test("all that will be installed is said before any of it is, and the system's packages come in one go", () => {
  const programs = { ...RUST, "apt-get": "echo APT >&2", rustup: "exit 1" };
  const { said, ran } = on({ programs, user: 0 }, stage("page"));
  const [plan] = said.split("APT");
  for (const name of ["wasm32", "wasm-bindgen", "chromium, into the system", "firefox-esr", "geckodriver"])
    expect(plan).toContain(name);
  expect(ran.match(/^apt-get install.*/gm)).toEqual([expect.stringMatching(/chromium .*firefox-esr/)]);
});

test("Playwright's settings install nothing as they load", () => {
  const { status, ran } = on(
    { programs: { "apt-get": "" }, user: 0 },
    'await import("./playwright.config.js")',
  );
  expect([status, ran]).toEqual([0, ""]);
});

test("on Windows the shell gets paths with spaces in quotes", () => {
  const code = `process.env.comspec = process.env.PATH + "/cmd.exe";
    (await load("shell")).run("C:/My Code/tsc", ["-p", "C:/My Code/a"], { shell: true })`;
  expect(on({ platform: "win32", programs: { "cmd.exe": "" } }, code).ran).toContain(
    '"C:/My Code/tsc" -p "C:/My Code/a"',
  );
});

for (const [platform, arch, machine] of [
  ["linux", "x64", "x86_64-unknown-linux-musl"],
  ["linux", "arm64", "aarch64-unknown-linux-musl"],
  ["darwin", "arm64", "aarch64-apple-darwin"],
])
  test(`on ${machine}, wasm-bindgen is taken from the PATH, or downloaded if its checksum is the pinned one, or else compiled`, () => {
    const address = `https://github.com/wasm-bindgen/wasm-bindgen/releases/download/${VERSION}/wasm-bindgen-${VERSION}-${machine}.tar.gz`;
    const tool = `echo wasm-bindgen ${VERSION}`;
    const curl = `[ "$8" = "${address}" ] && printf archive > "$7"`;
    const tar = `PATH=/usr/bin:/bin; to="\${2%.tar.gz}"; mkdir "$to"; printf '#!/bin/sh\\n${tool}' > "$to/wasm-bindgen"; chmod +x "$to/wasm-bindgen"`;
    const pin = `ARCHIVES["${platform} ${arch}"][1] = "${createHash("sha256").update("archive").digest("hex")}";`;
    const ran = (programs, pinning = "") =>
      on(
        { platform, arch, programs: { cargo: "", curl, tar, ...programs } },
        `const { ARCHIVES, WASM_BINDGEN } = await load("wasm-bindgen"); ${pinning}
        await (await load("setup")).setUp([WASM_BINDGEN]);`,
      ).ran.match(/^(curl|tar|cargo)/gm);
    expect(ran({ "wasm-bindgen": tool })).toBe(null);
    expect(ran({ "wasm-bindgen": "echo wasm-bindgen 0.1.0" }, pin)).toEqual(["curl", "tar"]);
    expect(ran({})).toEqual(["curl", "cargo"]);
    expect(ran({ curl: "" }, pin)).toEqual(["curl", "cargo"]);
  });

test("when one of two programs side by side fails, that is said last, and nothing more is begun", () => {
  const programs = {
    broken: "exit 3",
    slow: 'until /bin/grep -q broken "$LOG"; do :; done; /bin/sleep 1; echo finished >&2',
    next: "",
  };
  const { status, said, ran } = on(
    { programs },
    `const { runBeside } = await load("shell");
    await Promise.all([runBeside("broken", []), runBeside("slow", []).then(() => runBeside("next", []))]);`,
  );
  expect([status, said, ran.includes("next")]).toEqual([1, "finished\n\nFailed: broken\n", false]);
});

test("a user's RUSTFLAGS are added to ours", () => {
  const { said } = on(
    { env: { RUSTFLAGS: "-D warnings" } },
    'console.log(...(await load("compile-wasm")).rustFlags())',
  );
  expect(said).toMatch(/\+simd128.* -D warnings/);
});

test("installing in a checkout builds nothing, and packing does", () => {
  const prepare = (npm_command) => on({ env: { npm_command, INIT_CWD: root } }, 'await load("prepare")').said;
  expect([prepare("install"), prepare("pack")]).toEqual(["", expect.stringContaining("install rustup")]);
});
