// Finds the browsers and the other programs of the system that the tests run.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { systemPackage } from "./setup.mjs";
import { which } from "./shell.mjs";

const PROGRAM_FILES = process.env.ProgramFiles ?? "C:\\Program Files";
/** Each one's names on the PATH, its Debian package, and where macOS and Windows keep it. */
const PROGRAMS = {
  CHROMIUM: {
    names: ["chromium", "chromium-browser", "google-chrome"],
    debian: "chromium",
    paths: [
      "/Applications/Chromium.app/Contents/MacOS/Chromium",
      "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
      join(PROGRAM_FILES, "Google", "Chrome", "Application", "chrome.exe"),
    ],
  },
  HEADLESS_SHELL: { names: ["chromium-headless-shell"], debian: "chromium-headless-shell", paths: [] },
  CHROMEDRIVER: { names: ["chromedriver"], debian: "chromium-driver", paths: [] },
  WEBKITDRIVER: { names: ["WebKitWebDriver"], debian: "webkit2gtk-driver", paths: [] },
  PANDOC: { names: ["pandoc"], debian: "pandoc", paths: [] },
  XVFB: { names: ["Xvfb"], debian: "xvfb", paths: [] },
  FIREFOX: {
    names: ["firefox", "firefox-esr"],
    debian: "firefox-esr",
    paths: [
      "/Applications/Firefox.app/Contents/MacOS/firefox",
      join(PROGRAM_FILES, "Mozilla Firefox", "firefox.exe"),
    ],
  },
};

/** @param {keyof typeof PROGRAMS} variable The environment variable that may name it. */
export function findProgram(variable) {
  const { names, paths } = PROGRAMS[variable];
  return process.env[variable] || which(...names) || paths.find(existsSync);
}

/**
 * @param {keyof typeof PROGRAMS} variable
 * @returns {import("./setup.mjs").Need}
 */
export function program(variable) {
  const { names, debian } = PROGRAMS[variable];
  return {
    ...systemPackage(debian, () => findProgram(variable)),
    hint: `If you have ${names[0]}, set ${variable} to its path.`,
    // The full Chromium stands in for its headless shell.
    isOptional: variable === "HEADLESS_SHELL",
  };
}
