// Says what is missing, and then installs it.
import { fail, run, say, which } from "./shell.mjs";

/**
 * Something that a command needs. It is either a package of Debian's, or knows how to install itself.
 * @typedef {object} Need
 * @property {string} what It says what is installed, and where.
 * @property {() => unknown} isMet
 * @property {() => void | Promise<void>} [install]
 * @property {string} [debian]
 * @property {string} [hint] Another way to meet it.
 * @property {boolean} [isOptional] The command only takes longer without it.
 */

/**
 * Installs that take long go on beside the caller, until the promise resolves.
 * @param {Need[]} needs
 */
export function setUp(needs) {
  const mayUseApt = process.getuid?.() === 0 && which("apt-get") !== undefined;
  const missing = [...new Map(needs.map((need) => [need.what, need])).values()].filter(
    (need) => !need.isMet() && (mayUseApt || !need.isOptional),
  );
  const ofSystem = missing.filter(({ debian }) => debian);
  const packages = ofSystem.map(({ debian = "" }) => debian);
  if (packages.length > 0 && !mayUseApt) {
    const hints = ofSystem.flatMap(({ hint }) => hint ?? []).join("\n");
    const command = `On Debian, this does it:\n\n  sudo apt-get install ${packages.join(" ")}`;
    fail(`Please install these, then run this again: ${packages.join(", ")}. ${command}\n\n${hints}`);
  }
  if (missing.length > 0)
    say(`This is installed first:\n${missing.map(({ what }) => `  - ${what}`).join("\n")}`);
  if (packages.length > 0) {
    const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
    run("apt-get", ["update", "-qq"], { env });
    run("apt-get", ["install", "-y", "-qq", "--no-install-recommends", ...packages], {
      env,
      stdio: ["ignore", 2, 2],
    });
  }
  return Promise.all(missing.map(({ install }) => install?.()));
}

/**
 * @param {string} debian
 * @param {() => unknown} isMet
 * @returns {Need}
 */
export function systemPackage(debian, isMet) {
  return { what: `${debian}, into the system with apt-get`, debian, isMet };
}
