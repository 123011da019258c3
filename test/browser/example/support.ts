import axe from "axe-core";
import { afterEach, expect } from "vitest";
import { inChromium } from "../../support/browser.js";
import { useExample } from "../../support/example-server.js";

/** Chromium logs every 4xx reply, and these are answers that the example means to give. */
const ANSWERS = /^Failed to load resource: the server responded with a status of (404|409|422)/;

/**
 * A suite on one example process. `open(path, contextOptions)` gives a page whose forms are bound. Any console error,
 * which is how Chromium reports a breach of the content security policy, fails the test.
 */
export function inExample(name, body) {
  inChromium(name, (newPage) => {
    const example = useExample();
    const logged = [];
    afterEach(() => expect(logged.splice(0)).toEqual([]));
    body(async (path, options = {}) => {
      const page = await newPage({ baseURL: example.url, ...options });
      page.on("console", (message) => {
        if (message.type() === "error" && !ANSWERS.test(message.text())) logged.push(message.text());
      });
      page.scripted = options.javaScriptEnabled !== false;
      await go(page, path);
      return page;
    }, example);
  });
}

export async function ready(page) {
  await page.waitForLoadState();
  if (!page.scripted) return;
  await page.waitForFunction(() => [...document.querySelectorAll(".ko-form")].every((form) => ko.dataFor(form)));
  // The list of products takes the place of the server's table once it has loaded.
  await page.locator("#products > .card[hidden]").waitFor({ state: "detached" });
}

export async function go(page, path) {
  await page.goto(path);
  await ready(page);
}

/** Presses a button, and without JavaScript waits for the page that it loads. */
export async function press(page, name, within = page) {
  const loaded = !page.scripted && page.waitForEvent("load");
  await within.getByRole("button", { name, exact: true }).click();
  await loaded;
}

/** Reads all at once, because a read of one control would wait for good if its row had just gone. */
export function valuesOf(locator) {
  return locator.evaluateAll((controls) => controls.map(({ value }) => value));
}

/** The text that a screen reader gives with an invalid control, or null if it is valid. */
export async function errorOf(control) {
  if ((await control.getAttribute("aria-invalid")) !== "true") return null;
  const ids = (await control.getAttribute("aria-describedby")).split(" ");
  return control
    .page()
    .locator(ids.map((id) => `[id="${id}"].kf-error`).join())
    .textContent();
}

export const summaryOf = (page) => page.locator(".kf-summary:visible li").allTextContents();
export const textOf = (page) => page.locator("main").innerText();

export async function stored(page, path) {
  return (await (await page.request.get(path, { headers: { Accept: "application/json" } })).json()).record;
}

const SIZES = [
  { width: 1200, height: 800 },
  { width: 360, height: 700 },
];

/** axe finds nothing in the page, and it does not scroll sideways, wide or narrow. */
export async function expectSound(page) {
  // axe waits for timers of no length, and no timer runs in a page without JavaScript.
  if (!page.scripted)
    await page.evaluate("window.setTimeout = (run, delay) => void (delay || Promise.resolve().then(run)); 0");
  await page.evaluate(axe.source);
  for (const size of SIZES) {
    await page.setViewportSize(size);
    const found = await page.evaluate(
      async (preload) => ({
        violations: (await window.axe.run({ preload })).violations.map(({ id, nodes }) => [id, nodes[0].html]),
        scrollsSideways: document.documentElement.scrollWidth > innerWidth,
      }),
      page.scripted,
    );
    expect(found, `${page.url()} at ${size.width}`).toEqual({ violations: [], scrollsSideways: false });
  }
}
