import { setTimeout } from "node:timers/promises";
import { afterAll, afterEach, beforeAll, describe, expect } from "vitest";
import { chromiumPath, connectToChromium } from "./chromium.js";
import { shared } from "./shared.js";

/**
 * A suite that needs Chromium. `newPage(contextOptions)` gives a page of its own context. An uncaught error in a page
 * fails the test, unless the test takes it out of `page.errors`. Suites with the same `launchOptions` share one browser.
 */
export function inChromium(name, body, launchOptions = {}) {
  if (!chromiumPath) {
    if (process.env.CI) throw new Error("Chromium is not installed, and CI skips no suite.");
    console.warn(`Skipped "${name}": Chromium is not on the PATH. Install it, or set CHROMIUM to its path.`);
  }
  describe.skipIf(!chromiumPath)(name, () => {
    let browser;
    const pages = [];
    beforeAll(async () => {
      browser = await connectToChromium(await shared("chromium", launchOptions));
    });
    afterEach(async () => {
      const used = pages.splice(0);
      const errors = used.flatMap((page) => page.errors);
      // Closing a context in the middle of a navigation now and then never answers. Disconnecting ends it.
      await Promise.race([
        Promise.all(used.map((page) => page.context().close())),
        setTimeout(10_000, null, { ref: false }),
      ]);
      expect(errors).toEqual([]);
    });
    afterAll(() => browser?.close());
    body(async (options = {}) => {
      const page = await (await browser.newContext(options)).newPage();
      page.setDefaultTimeout(30_000);
      page.errors = [];
      page.on("pageerror", (error) => page.errors.push(error.message));
      pages.push(page);
      return page;
    });
  });
}

/** Lets a held request go on, and waits for its answer. Playwright is told to listen by a message, which must come first. */
export async function answeredAfter(page, release) {
  const finished = page.waitForEvent("requestfinished");
  await page.title();
  release();
  await finished;
}

/** Runs code that navigates. The page may be gone before it answers, so the caller waits for what should follow. */
export async function navigateBy(page, code) {
  await page.evaluate(code).catch((error) => {
    if (!error.message.includes("Execution context was destroyed")) throw error;
  });
}
