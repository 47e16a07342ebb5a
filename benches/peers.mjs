// Times denoise() in WebAssembly and the native peers in turns, on the same problems.
import { spawn } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { installSystemPackages } from "../scripts/setup.mjs";
import { ask, executable, fail, root, run, say } from "../scripts/shell.mjs";
import { cache } from "../scripts/tools.mjs";
import { builtPackage, frames, heading, picture, quantile, row } from "./problems.mjs";

const SEEDS = [11, 222, 3333, 44444, 555555, 6666666, 77777777];

function installPeers() {
  const [folder, requirements] = [join(cache, "peers"), join(root, "benches", "peers", "requirements.txt")];
  const [python, stamp] = [
    executable(join(folder, process.platform === "win32" ? "Scripts" : "bin"), "python"),
    join(folder, "installed"),
  ];
  if (existsSync(stamp) && readFileSync(stamp).equals(readFileSync(requirements))) return python;
  if (ask("python3", ["-c", "import ensurepip"]) === undefined) installSystemPackages(["python3-venv"]);
  say(`Installing the peers into ${folder}`);
  run("python3", ["-m", "venv", folder]);
  run(python, ["-m", "pip", "install", "--quiet", "-r", requirements]);
  writeFileSync(stamp, readFileSync(requirements));
  return python;
}

export async function racePeers() {
  const env = { ...process.env, OMP_NUM_THREADS: "1", PYTHONWARNINGS: "ignore" };
  const peer = spawn(installPeers(), [join(root, "benches", "peers", "serve.py")], {
    env,
    stdio: ["pipe", "pipe", "inherit"],
  });
  const replies = createInterface(peer.stdout)[Symbol.asyncIterator]();
  const { denoise } = await builtPackage();
  /** @type {[string, (seed: number) => import("./problems.mjs").Problem][]} */
  const races = [
    ["QR 200×200×3", (seed) => picture(200, undefined, undefined, seed)],
    ["QR 640×640×3", (seed) => picture(640, undefined, undefined, seed)],
    ["QR 200×200×3, σ = 2", (seed) => picture(200, 2, 1.2, seed)],
    ["QR 200×200×3, λ = 20", (seed) => picture(200, undefined, 20, seed)],
    ["QR 200×200×3, λ = 0.05", (seed) => picture(200, undefined, 0.05, seed)],
    ["QR 200×200×3, no noise", (seed) => picture(200, 0, 1.2, seed)],
    ["Stiefel TV, V₃(2), 200 nodes", (seed) => frames("stiefel-tv", 200, { seed })],
    ["Tikhonov, V₃(2), 200 nodes", (seed) => frames("stiefel-tikhonov", 200, { seed })],
  ];
  heading("Problem", "Ours (ms)", "Peer (ms)", "Speed-up");
  for (const [name, make] of races) {
    for (const seed of [1, 2]) denoise(make(seed));
    const times = [];
    for (const problem of SEEDS.map(make)) {
      peer.stdin.write(`${JSON.stringify({ ...problem, data: Array.from(problem.data) })}\n`);
      const { optimum, ms } = JSON.parse((await replies.next()).value);
      const start = performance.now();
      const { lowerBound } = denoise(problem);
      times.push({ ours: performance.now() - start, theirs: ms });
      if (Math.abs(lowerBound - optimum) > 1e-5 * optimum)
        fail(`${name}: our bound is ${lowerBound}, the peer's optimum ${optimum}`);
    }
    row(
      name,
      quantile(times.map(({ ours }) => ours)),
      quantile(times.map(({ theirs }) => theirs)),
      quantile(times.map(({ ours, theirs }) => theirs / ours)),
    );
  }
  peer.stdin.end();
}
