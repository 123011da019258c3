import { join } from "node:path";
import { html } from "knockform";
import { afterAll, beforeAll, expect, it } from "vitest";
import { postSite } from "../client/records/support.js";
import { inChromium } from "../support/browser.js";
import { checkOutRelease } from "../support/released.js";

let release;
beforeAll(() => {
  release = checkOutRelease();
});
afterAll(() => release.remove());

inChromium("a page with the first release's script", (newPage) => {
  it("still gets live updates", async () => {
    const form = (f) => [html`<!-- ko live --><!-- /ko -->`, f.input("title")];
    const { site, other } = await postSite(["First"], { form, scripts: { extras: ["live"] } });
    const page = await newPage();
    const replaced = [];
    await page.route(/\/(knockform|records|live)\.js/, (route) => {
      const name = route.request().url().split("/").at(-1);
      replaced.push(name);
      return route.fulfill({ path: join(release.folder, "dist/browser", name) });
    });
    await site.open(page, "/posts/1/edit");
    for (const title of ["Second", "Third"]) {
      await other("PATCH", "/1", { title });
      await expect.poll(() => page.inputValue("#post_title")).toBe(title);
    }
    expect(replaced).toContain("live.js");
  });
});
