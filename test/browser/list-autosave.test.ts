import { expect, test } from "vitest";
import { Post } from "../client/records/support.js";
import { inChromium } from "../support/browser.js";
import { startSite } from "../support/site.js";

inChromium("a list with autosave", (newPage) => {
  async function open(autosave) {
    const site = await startSite();
    const posts = await site.resource(Post);
    for (const title of ["A", "B", "C"]) await posts.create({ title });
    const script = `window.posts = ko.form.list("/posts", { autosave: ${autosave} });`;
    site.page("/", () => "", { script, scripts: { extras: ["lists"] } });
    const page = await newPage();
    await page.goto(site.url("/"));
    await page.evaluate("posts.loadIfNotCached()");
    const stored = async () => (await posts.store.list({ sort: "id" })).records.map(({ title }) => title);
    return { site, page, stored };
  }

  test("saves what was done offline once the network is back", async () => {
    const { page, stored } = await open(1);
    await page.context().setOffline(true);
    await page.evaluate(`posts.pop(); posts.get(1).title("A2");
      new Promise((resolve) => posts.get(1).$form.on("failed", () => resolve()))`);
    await page.context().setOffline(false);
    await expect.poll(stored).toEqual(["A2", "B"]);
  });

  test("saves every changed record when the page is left inside the pause", async () => {
    const { page, site, stored } = await open(600_000);
    await page.evaluate(`posts.get(1).title("A2"); void posts.get(2).title("B2")`);
    await page.goto(site.url("/posts"));
    await expect.poll(stored).toEqual(["A2", "B2", "C"]);
  });
});
