// Times denoise() in WebAssembly, denoise() from Python and the native peers in turns, on the same problems.
import { spawn } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { installPackage, pythonWith } from "../scripts/needs.mjs";
import { setUp } from "../scripts/setup.mjs";
import { fail, root } from "../scripts/shell.mjs";
import { builtPackage, frames, heading, picture, quantile, row } from "./problems.mjs";

const SEEDS = [11, 222, 3333, 44444, 555555, 6666666, 77777777];

const { python, needs } = pythonWith("peers", "benches/peers/requirements.txt");
await setUp(needs);

/** Starts a script of `peers/` on one core. It answers each line of JSON with another. @param {string} script */
export function startPeer(script) {
  const peer = spawn(python, [join(root, "benches", "peers", script)], {
    env: { ...process.env, OMP_NUM_THREADS: "1", PYTHONWARNINGS: "ignore" },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const replies = createInterface(peer.stdout)[Symbol.asyncIterator]();
  return {
    /** @param {object} request */
    async ask(request) {
      peer.stdin.write(`${JSON.stringify(request)}\n`);
      return JSON.parse((await replies.next()).value);
    },
    end: () => peer.stdin.end(),
  };
}

export async function racePeers() {
  await installPackage(python);
  const peer = startPeer("serve.py");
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
  heading("Problem", "WebAssembly (ms)", "Python (ms)", "Peer (ms)", "Speed-up in WebAssembly");
  for (const [name, make] of races) {
    for (const seed of [1, 2]) denoise(make(seed));
    const times = [];
    for (const problem of SEEDS.map(make)) {
      const { optimum, ms, nativeMs } = await peer.ask({ ...problem, data: Array.from(problem.data) });
      const start = performance.now();
      const { lowerBound } = denoise(problem);
      times.push({ ours: performance.now() - start, native: nativeMs, theirs: ms });
      if (Math.abs(lowerBound - optimum) > 1e-5 * optimum)
        fail(`${name}: our bound is ${lowerBound}, the peer's optimum ${optimum}`);
    }
    row(
      name,
      quantile(times.map(({ ours }) => ours)),
      quantile(times.map(({ native }) => native)),
      quantile(times.map(({ theirs }) => theirs)),
      quantile(times.map(({ ours, theirs }) => theirs / ours)),
    );
  }
  peer.end();
}
