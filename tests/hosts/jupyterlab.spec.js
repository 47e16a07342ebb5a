import { spawn } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { done, expect, press, test } from "../support.js";
import { answers, freePort } from "../webdriver.js";
import { expectToFit, keepScreenshot, recipe } from "./support.js";

function notebook(...sources) {
  const cell = (source, at) => ({
    id: `c${at}`,
    cell_type: "code",
    source,
    metadata: {},
    outputs: [],
    execution_count: null,
  });
  const kernelspec = { name: "python3", display_name: "Python 3", language: "python" };
  return JSON.stringify({
    nbformat: 4,
    nbformat_minor: 5,
    metadata: { kernelspec },
    cells: sources.map(cell),
  });
}

/** It keeps all its files in `folder`, and asks the internet for nothing. */
function startJupyterLab(folder, port) {
  const options = [
    "--no-browser",
    "--allow-root",
    "--expose-app-in-browser",
    "--ip=127.0.0.1",
    `--port=${port}`,
    "--IdentityProvider.token=test",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
  ];
  const folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"].map((name) => [
    name,
    join(folder, `.${name}`),
  ]);
  const env = { ...process.env, ...Object.fromEntries(folders) };
  return spawn(process.env.HOSTS_PYTHON, ["-m", "jupyterlab", ...options], {
    cwd: folder,
    env,
    stdio: "ignore",
  });
}

test("in JupyterLab, typing into a lab cuts no cell, and the notebook keeps its other keys", async ({
  page,
  serve,
}, { outputDir }) => {
  test.slow();
  mkdirSync(outputDir, { recursive: true });
  writeFileSync(
    join(outputDir, "lecture.ipynb"),
    notebook(recipe("python jupyterlab", await serve()), "1 + 1"),
  );
  const port = await freePort();
  const server = startJupyterLab(outputDir, port);
  try {
    await answers(`http://127.0.0.1:${port}/api`);
    await page.goto(`http://127.0.0.1:${port}/doc/tree/lecture.ipynb?token=test`);
    const [cells, lab] = [page.locator(".jp-Notebook .jp-Cell"), page.locator("qr-denoiser")];
    await expect(page.getByText("Python 3 (ipykernel) | Idle")).toBeVisible({ timeout: 90_000 });
    await expect(page.locator("#jupyterlab-splash")).toHaveCount(0);
    await cells.first().locator(".cm-content").click();
    await done(page, () => page.getByRole("button", { name: "Run this cell" }).click());
    await expectToFit(lab, await cells.first().boundingBox());
    await keepScreenshot(page, "light");

    await press(lab, "Open the lab");
    await lab.getByRole("slider", { name: "Noise σ" }).click();
    const field = lab.getByRole("textbox", { name: "Red" });
    await field.click();
    await page.keyboard.press("Control+a");
    await page.keyboard.type("x and dd");
    await expect(lab).toHaveJSProperty("red", "x and dd");
    await expect(cells).toHaveCount(2);

    await page.evaluate(() =>
      jupyterapp.commands.execute("apputils:change-theme", { theme: "JupyterLab Dark" }),
    );
    await expect(lab.locator(".lab")).toHaveCSS("color-scheme", "dark");
    await expect(page.locator("#jupyterlab-splash")).toHaveCount(0);
    await keepScreenshot(page, "dark");
    await lab.getByRole("slider", { name: "Noise σ" }).press("Shift+Enter");
    await expect(cells.last()).toHaveClass(/jp-mod-active/);
  } finally {
    server.kill();
  }
});
