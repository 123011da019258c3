import { readFileSync } from "node:fs";
import { html, raw } from "knockform";
import { expect, test } from "vitest";
import { Post } from "../client/records/support.js";
import { inChromium } from "../support/browser.js";
import { startSite } from "../support/site.js";

const MANUAL = readFileSync(new URL("../../docs/records.md", import.meta.url), "utf8");
/** The manual's own table, with a column of numbers and the markup for clashes added. */
const [TABLE, CLASHES] = [...MANUAL.matchAll(/```html\n(.*?)```/gs)].map(([, markup]) => markup);
const STARS = '<td><input aria-label="Stars" data-bind="textInput: stars"></td>';
const MARKUP = TABLE.replace("</tr></tbody>", () => `${STARS}<td>${CLASHES}</td></tr></tbody>`);

inChromium("a list in a page", (newPage) => {
  async function open({ markup = MARKUP, bind = "ko.form", options = {}, more = "", settings = {} } = {}) {
    const site = await startSite(settings);
    const posts = await site.resource(Post, { sortable: ["title"], filterable: ["title"], live: true });
    for (const title of ["B", "D", "F"]) await posts.create({ title });
    const script = `window.posts = ko.form.list("/posts", ${JSON.stringify({ perPage: 2, ...options })});
      ${bind}.applyBindings({ posts }, document.querySelector("#posts")); ${more}`;
    site.page("/", () => raw(markup), { script, scripts: { extras: ["lists", "live"] } });
    const page = await newPage();
    await page.goto(site.url("/"));
    await page.evaluate("posts.loadIfNotCached()");
    const title = page.getByLabel("Title");
    const titles = () => title.evaluateAll((inputs) => inputs.map(({ value }) => value));
    const press = (name) => page.getByRole("button", { name, exact: true }).click();
    const other = (method, path, post?) =>
      page.request.fetch(site.url(`/posts${path}`), {
        method,
        data: { post },
        headers: { Accept: "application/json" },
      });
    return { page, posts, title, titles, press, other };
  }

  test("pages, sorts and removes ticked rows under a strict policy", async () => {
    const { page, posts, titles, press } = await open();
    await press("Next");
    await expect.poll(titles).toEqual(["F"]);
    await press("Title");
    await press("Title");
    await expect.poll(titles).toEqual(["F", "D"]);
    expect(await page.locator("th").getAttribute("aria-sort")).toBe("descending");
    await page.getByLabel("Tick all").check();
    await page.getByLabel("Tick", { exact: true }).first().uncheck();
    await press("Remove ticked");
    await press("Save all");
    await expect.poll(titles).toEqual(["F", "B"]);
    expect(await posts.count()).toBe(2);
  });

  test.each([
    ["our applyBindings", {}],
    ["Knockout's applyBindings", { bind: "ko", settings: { csp: false } }],
  ])("with %s, casts what is typed, keeps what does not parse, and shows each error once", async (_name, how) => {
    const { page, posts, title, press } = await open(how);
    const stars = page.getByLabel("Stars").first();
    await stars.fill("four");
    await title.first().fill("F");
    await press("Add");
    await press("Save all");
    await page.getByText("can't be blank").waitFor();
    expect([await stars.inputValue(), await page.getByText("is not a number").count()]).toEqual(["four", 1]);
    await stars.fill("12");
    await title.last().fill("G");
    await press("Save all");
    const taken = page.getByText("has already been taken");
    expect(await taken.getAttribute("id")).toBe(await title.first().getAttribute("aria-describedby"));
    expect([await taken.count(), await title.first().getAttribute("aria-invalid")]).toEqual([1, "true"]);
    await title.first().fill("A");
    await press("Save all");
    await expect.poll(() => posts.find(1)).toMatchObject({ title: "A", stars: 12 });
    await expect.poll(posts.count).toBe(4);
  });

  test("reads numbers in the page's language, and sends the resource's CSRF token", async () => {
    const csrf = { token: () => "token", verify: (_req, token) => token === "token" };
    const { page, posts, press } = await open({ settings: { locale: "de", csrf } });
    await page.getByLabel("Stars").first().fill("12.000");
    await press("Save all");
    await expect.poll(() => posts.find(1)).toMatchObject({ stars: 12_000 });
  });

  test.each(["with", "using"])(
    "an editor under `%s: selected` writes to the record that is selected",
    async (binding) => {
      const markup = `<div id="posts"><div data-bind="if: posts.selected"><div data-bind="${binding}: posts.selected">
      <input aria-label="Title" data-bind="value: title"></div></div></div>`;
      const { page, title } = await open({ markup });
      await page.evaluate("posts.select(posts()[0])");
      await title.fill("B2");
      await page.evaluate("posts.select(posts()[1])");
      expect(await title.inputValue()).toBe("D");
      await title.fill("D2");
      expect(await page.evaluate("posts().map((each) => each.title())")).toEqual(["B2", "D2"]);
    },
  );

  test("filters as one types", async () => {
    const markup = String(html`<div id="posts"><input aria-label="Find" data-bind="textInput: posts.filterBy('title')">
      <ul data-bind="foreach: posts"><li data-bind="text: title"></li></ul></div>`);
    const { page } = await open({ markup });
    await page.getByLabel("Find").fill("F");
    await expect.poll(() => page.locator("li").allTextContents()).toEqual(["F"]);
  });

  test("keeps the focus, the caret and the typing while others move its rows about", async () => {
    const { page, title, titles, other, press, posts } = await open({
      options: { sort: "title" },
      more: "ko.form.live(posts)",
    });
    await title.first().click();
    await page.keyboard.type("13");
    await page.keyboard.press("ArrowLeft");
    await other("PATCH", "/2", { title: "A" });
    await expect.poll(titles).toEqual(["A", "B13"]);
    await other("PATCH", "/2", { title: "C" });
    await expect.poll(titles).toEqual(["B13", "C"]);
    await other("PATCH", "/1", { title: "Z" });
    await expect.poll(titles).toEqual(["B13", "C", "F"]);
    await page.getByText("Title was also changed by someone else").waitFor();
    await page.keyboard.type("2");
    expect(await titles()).toEqual(["B123", "C", "F"]);
    await other("PATCH", "/1", { title: "Y" });
    await page.getByRole("button", { name: "Y", exact: true }).waitFor();
    await press("B123");
    await press("Save all");
    await expect.poll(() => posts.find(1)).toMatchObject({ title: "B123" });
  });

  test("asks before the page is left with unsaved changes", async () => {
    const { page, title } = await open({ options: { warnOnLeave: true } });
    await title.first().click();
    await page.keyboard.type("2");
    const asked = page.waitForEvent("dialog");
    await page.close({ runBeforeUnload: true });
    expect((await asked).type()).toBe("beforeunload");
    await (await asked).accept();
  });
});
