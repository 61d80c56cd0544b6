import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll } from "vitest";
import { needs } from "../needs.js";

const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find(existsSync);

/** A group of tests that share one browser. Its body gets a function that opens a tab. */
export function inChromium(name, body) {
  needs("Chromium on the PATH", executablePath !== undefined)(name, () => {
    let browser: Browser;
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath });
    });
    afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
    afterAll(() => browser?.close());
    // On a coarser screen, Observable Plot moves everything by half a pixel, which it does not do in Node.
    body(() => browser.newPage({ deviceScaleFactor: 2 }));
  });
}
