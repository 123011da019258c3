import { afterAll, afterEach, beforeAll, describe, expect } from "vitest";
import { pageOf } from "./browsers/page.js";
import { chromium, firefox } from "./browsers/puppeteer.js";
import { startDeadEnd } from "./browsers/system.js";
import { webkit } from "./browsers/webkit.js";

/**
 * Runs a suite in Chromium, Firefox and WebKit. `body` gets `newPage` and the browser's name. `newPage()` gives a
 * [page](./browsers/page.ts) with no history, cookies or storage; only in WebKit do two pages of one test share cookies
 * and `localStorage`. An uncaught error in a page fails the test, unless the test takes it out of `page.errors`.
 * WebKit reports only those that come after the page has loaded.
 *
 * Each call starts each browser once, with the settings `pageCache` (the back/forward cache) and `javaScript`, so put
 * all tests that share those in one call. A browser reaches nothing but 127.0.0.1.
 * @example
 * inEachBrowser("a post", (newPage) => {
 *   it("is saved", async () => {
 *     const site = await startSite();
 *     const posts = await site.resource(Post);
 *     const page = await newPage();
 *     await page.goto(site.url("/posts/new"));
 *     await page.fill("#post_title", "Hello");
 *     await page.navigating(() => page.click("[name=commit]"));
 *     expect((await posts.find()).title).toBe("Hello");
 *   });
 * });
 */
export function inEachBrowser(name, body, { pageCache = true, javaScript = true } = {}) {
  for (const kind of [chromium, firefox, webkit]) {
    if (kind.missing) {
      if (process.env.CI) throw new Error(`${kind.name} is missing, and CI skips no suite. ${kind.missing}`);
      console.warn(`Skipped "${name}" in ${kind.name}. ${kind.missing}`);
    }
    describe.skipIf(kind.missing)(`${name}, in ${kind.name}`, () => {
      let proxy;
      let browser;
      const tabs = [];
      beforeAll(async () => {
        proxy = await startDeadEnd();
        browser = await kind.start({ pageCache, javaScript, proxyPort: proxy.port });
      });
      afterEach(async () => {
        const used = tabs.splice(0);
        for (const tab of used) await tab.close();
        expect(used.flatMap((tab) => tab.errors)).toEqual([]);
      });
      afterAll(async () => {
        await browser?.close();
        await proxy?.close();
      });
      const newPage = async () => {
        const tab = await browser.openTab();
        tabs.push(tab);
        return pageOf(tab, { javaScript });
      };
      body(newPage, kind.name);
    });
  }
}
