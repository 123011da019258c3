import axe from "axe-core";
import { defineModel, field, html } from "knockform";
import { describe, expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { startSite } from "../../support/site.js";
import { MODES, openEverything, showIn } from "./everything.js";

const PHONE = { viewport: { width: 360, height: 3600 } };

async function expectReadable(page, modes = MODES) {
  await page.evaluate(axe.source);
  for (const [name, mode] of Object.entries(modes)) {
    await showIn(page, mode);
    const found = await page.evaluate(async () => {
      const all = matchMedia("(forced-colors: active)").matches ? [...document.querySelectorAll("*")] : [];
      // axe reads this property, in which Chromium reports a colour that it does not paint when colours are forced.
      const painted = all.map((each) => getComputedStyle(each).color);
      for (const [at, each] of all.entries()) each.style.webkitTextFillColor = painted[at];
      const { violations, incomplete } = await window.axe.run({ runOnly: ["color-contrast", "link-in-text-block"] });
      for (const each of all) each.style.webkitTextFillColor = "";
      // axe leaves text in the very colour of its background undecided.
      const unseen = incomplete
        .flatMap(({ nodes }) => nodes)
        .filter(({ any }) => any[0]?.data?.messageKey === "equalRatio");
      return [...violations.flatMap(({ nodes }) => nodes), ...unseen].map((node) => node.html);
    });
    expect(found, name).toEqual([]);
  }
  await showIn(page, MODES.light);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
}

const stylesOf = (page, selector, ...names) =>
  page
    .locator(selector)
    .evaluateAll((all, names) => all.map((each) => names.map((name) => getComputedStyle(each)[name]).join(" ")), names);
const boxesOf = (page, selector) =>
  page.locator(selector).evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON()));

async function expectToStayLight(page) {
  const colors = () => stylesOf(page, "body, main *", "color", "backgroundColor");
  await showIn(page, MODES.light);
  const light = await colors();
  await showIn(page, { colorScheme: "dark" });
  expect(await colors()).toEqual(light);
}

/** A page that turns dark while it is open must get the colours of one that is drawn dark from the start. */
async function expectToFollowASwitch(page) {
  const colors = () => stylesOf(page, "main *", "color", "backgroundColor");
  await showIn(page, MODES["dark by its own colours"]);
  const switched = await colors();
  await page.evaluate(() => {
    for (const display of ["none", ""]) {
      document.body.style.display = display;
      document.body.getBoundingClientRect();
    }
  });
  expect(switched).toEqual(await colors());
}

inChromium("themes", (newPage) => {
  describe.each(["default", "bootstrap", "tailwind"])("%s", (theme) => {
    it("is readable in every state on light, dark and forced colours, and darkens no page", async () => {
      const page = await newPage(PHONE);
      await openEverything(page, theme);
      await expectReadable(page);
      await expectToStayLight(page);

      await showIn(page, MODES["forced dark"]);
      expect(await stylesOf(page, "#order_firmId", "outlineStyle")).not.toEqual(["none"]);
      expect(await stylesOf(page, "#save, [value^=remove], [data-clashes]", "borderTopWidth")).toEqual([
        "1px",
        "1px",
        "1px",
      ]);
      expect(await stylesOf(page, "#order_gift", "appearance")).toEqual(["auto"]);
    });

    it("is readable and in line from right to left, without the script", async () => {
      const page = await newPage(PHONE);
      await openEverything(page, theme, { dir: "rtl", script: false });
      await expectToFollowASwitch(page);
      await expectReadable(page, { light: MODES.light, dark: MODES["dark by its own colours"] });
      for (const group of ["plan", "tags"]) {
        const boxes = await boxesOf(page, `[data-field=${group}] input:visible`);
        expect(new Set(boxes.map(({ right }) => right)).size).toBe(1);
        expect(boxes[0].left).toBeGreaterThan(300);
      }
      const [list, item] = await boxesOf(page, "[data-summary]:visible :is(ul, li)");
      expect(list.right - item.right).toBeGreaterThan(15);

      await page.setViewportSize({ width: 200, height: 800 });
      const [first, ...others] = await boxesOf(page, "div:has(> [data-field=item]) > button");
      expect(others.find(({ top }) => top > first.top).top - first.bottom).toBeGreaterThan(4);
    });
  });

  it("the built-in pages stay light, and follow a color-scheme that they are given", async () => {
    const page = await newPage(PHONE);
    const site = await startSite();
    const Post = defineModel("post", { title: field.string(), body: field.text() });
    const posts = await site.resource(Post, { filterable: ["title"], sortable: ["title"], perPage: 1 });
    for (const title of ["One", "Two"]) await posts.create({ title });
    for (const path of ["/posts", "/posts/1"]) {
      await page.goto(site.url(path));
      await expectToStayLight(page);
      await expectReadable(page, { light: MODES.light, dark: MODES["dark by color-scheme"] });
    }
  });

  it("text suits the accent and the surface that a page sets", async () => {
    const page = await newPage(PHONE);
    const site = await startSite();
    await site.resource(defineModel("post", { title: field.string({ default: "Tide" }) }));
    await site.open(page, "/posts/new");
    await page.evaluate(() => {
      document.body.style.cssText = "--kf-accent: gold; --kf-surface: #123";
    });
    await expectReadable(page, { light: MODES.light });
  });

  it("a choice's label keeps its safe HTML when the choices follow another field, and text stays text", async () => {
    const page = await newPage();
    const site = await startSite();
    const options = (_context, { size }) => [
      [html`${size} <small>two seats</small>`, "a"],
      ["<b>Plain</b>", "b"],
    ];
    const size = field.string({ options: ["S", "<L>"] });
    await site.resource(
      defineModel("car", { size, seats: field.string({ control: "radio", dependsOn: ["size"], options }) }),
    );
    await site.open(page, "/cars/new");
    await page.selectOption("#car_size", "<L>");
    await expect
      .poll(() => page.locator("[data-boxes] label").evaluateAll((all) => all.map((each) => each.innerHTML)))
      .toEqual(["&lt;L&gt; <small>two seats</small>", "&lt;b&gt;Plain&lt;/b&gt;"]);
  });
});
