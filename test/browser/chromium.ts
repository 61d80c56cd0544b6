import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { Browser } from "playwright-core";
import { afterAll, afterEach, beforeAll } from "vitest";
import { fullRunNeeds } from "../needs.js";

const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find(existsSync);

/** A group of tests that share one browser. Its body gets a function that opens a tab. */
export function inChromium(name, body) {
  fullRunNeeds("Chromium on the PATH", () => executablePath !== undefined)(name, () => {
    let browser: Browser;
    beforeAll(async () => {
      // Playwright is slow to load, which a run that skips these tests should not pay for.
      const { chromium } = await import("playwright-core");
      browser = await chromium.launch({ executablePath });
    });
    afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
    afterAll(() => browser?.close());
    // On a coarser screen, Observable Plot moves everything by half a pixel, which it does not do in Node.
    body(() => browser.newPage({ deviceScaleFactor: 2 }));
  });
}
