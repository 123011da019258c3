import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout as after } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { eventually } from "./system.js";

/** Runs in the page. Scrolls to a shown element and gives its middle, unless something else would get the click. */
function middleOf(selector, index) {
  const element = [...document.querySelectorAll(selector)].filter((each) => each.checkVisibility()).at(index);
  if (!element) throw new Error(`The page shows no ${selector} at index ${index}.`);
  element.scrollIntoView({ block: "center", behavior: "instant" });
  const { left, top, width, height } = element.getBoundingClientRect();
  const point = [Math.round(left + width / 2), Math.round(top + height / 2)];
  if (!element.contains(document.elementFromPoint(...point))) throw new Error(`Something covers ${selector}.`);
  return point;
}

/** Runs in the page. It has loaded, and if it has the script, its forms are bound. */
function isReady() {
  const unbound = window.ko && document.querySelector("form.ko-form:not(:has([data-announcer]))");
  return document.readyState === "complete" && !unbound;
}

/**
 * What a test does with a page, written once over the few commands that each browser's `tab` has. A selector is CSS.
 * An `index` counts among the shown elements that match it, from the end if it is negative.
 */
export function pageOf(tab, { javaScript }) {
  let departures = 0;

  /** Waits until the page has been drawn. Without JavaScript, a page cannot tell. */
  async function nextFrame() {
    if (javaScript) await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
  }

  async function ready() {
    await page.waitFor(isReady);
    // A browser restores controls after the load, and the script answers that from a timer.
    await nextFrame();
  }

  // A script that navigates at once would cut off the driver's answer. Without JavaScript there are no timers.
  const go = (code) => page.navigating(() => tab.evaluate(javaScript ? `void setTimeout(() => ${code})` : code));

  const page = {
    /** The messages of uncaught errors. Any that the test leaves here fail it. */
    errors: tab.errors,

    /** Runs a function in the page, and gives its awaited result. Arguments and result travel as JSON. */
    async evaluate(use, ...args) {
      const call = `(${use})(...${JSON.stringify(args)})`;
      const pack = "(value) => JSON.stringify({ value })";
      const expression = javaScript ? `Promise.resolve(${call}).then(${pack})` : `(${pack})(${call})`;
      return JSON.parse(await tab.evaluate(expression)).value;
    },

    /** Waits until a function that runs in the page gives something truthy, and gives that. */
    waitFor: (use, ...args) =>
      eventually(async () => {
        const value = await page.evaluate(use, ...args);
        if (!value) throw new Error(`The page never met this condition: ${use} ${JSON.stringify(args)}`);
        return value;
      }),

    /** Goes to an address, and waits until the page has loaded and its forms are bound. So do the next four. */
    async goto(url) {
      await tab.goto(url);
      await ready();
    },

    /** Does something that leads to another page. The result's `cached` says if that came from the page cache. */
    async navigating(action) {
      const departure = String(++departures);
      await page.evaluate((mark) => document.documentElement.setAttribute("data-left", mark), departure);
      await action();
      await eventually(async () => {
        // WebKit never answers a script that reaches a page as it enters the page cache.
        const unanswered = after(2000, departure, { ref: false });
        const mark = await Promise.race([page.evaluate(() => document.documentElement.dataset.left), unanswered]);
        if (mark === departure) throw new Error("The browser did not leave the page.");
      });
      await ready();
      return { cached: await page.evaluate(() => "left" in document.documentElement.dataset) };
    },
    back: () => go("history.back()"),
    forward: () => go("history.forward()"),
    reload: () => go("location.reload()"),

    /** Waits for an element to be shown, and clicks it with the mouse. */
    async click(selector, index = 0) {
      // Firefox scrolls to the caret in the frame after a key is typed, which would move the element.
      await nextFrame();
      await tab.clickAt(...(await page.waitFor(middleOf, selector, index)));
    },

    /** Types with the keyboard, wherever the focus is. */
    type: (text) => tab.type(text),

    /** Presses a key, such as "Enter", "Tab" or "ArrowDown". */
    press: (key) => tab.press(key),

    /** Clicks a text control, and types over what it holds. */
    async fill(selector, text, index = 0) {
      await page.click(selector, index);
      await page.evaluate(() => document.activeElement.select());
      await (text ? page.type(text) : page.press("Backspace"));
    },

    /** Chooses files in a file input. `files` holds each one's content by its name. */
    async chooseFiles(selector, files) {
      const folder = await mkdtemp(path.join(tmpdir(), "knockform-upload-"));
      onTestFinished(() => rm(folder, { recursive: true }));
      const paths = Object.keys(files).map((name) => path.join(folder, name));
      await Promise.all(Object.values(files).map((content, index) => writeFile(paths[index], content)));
      await tab.chooseFiles(selector, paths);
    },

    /** The values of the shown controls that match. */
    values: (selector) => shown(selector, "value"),

    /** The texts of the shown elements that match. */
    texts: async (selector) => (await shown(selector, "textContent")).map((text) => text.trim()),

    path: () => page.evaluate(() => location.pathname + location.search),
  };

  const shown = (...args) =>
    page.evaluate(
      (selector, property) =>
        [...document.querySelectorAll(selector)].filter((each) => each.checkVisibility()).map((each) => each[property]),
      ...args,
    );

  return page;
}
