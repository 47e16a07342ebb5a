import { defineConfig } from "@playwright/test";
import { fullChromium, lightChromium } from "./scripts/webdriver.mjs";

export default defineConfig({
  reporter: "list",
  forbidOnly: Boolean(process.env.CI),
  fullyParallel: true,
  workers: 2,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  use: {
    viewport: { width: 1280, height: 900 },
    actionTimeout: 30_000,
    launchOptions: lightChromium(),
  },
  projects: [
    // These compile the project again, as its users' machines do.
    { name: "package", testDir: "tests/package", timeout: 1_500_000 },
    { name: "start", testDir: "tests/start", timeout: 1_500_000 },
    {
      name: "hosts",
      testDir: "tests/hosts",
      // Slides go into real full screen, which needs the browser's window.
      use: { launchOptions: fullChromium() },
    },
    // These need no browser.
    { name: "state", testDir: "tests/state" },
    { name: "page", testDir: "tests/page" },
  ],
});
