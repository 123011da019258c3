import { defineModel, field, html, raw } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { startSite } from "../../support/site.js";
import { axeFindings } from "../bindings/support.js";
import { sourceOf } from "../core/support.js";
import { recipe } from "./support.js";

const Post = defineModel("post", { title: field.string({ presence: true }), published: field.boolean() });

inChromium("pages that are written as for the older Knockout libraries", (newPage) => {
  it("binds with the class from jQuery's ready handler, also when the page loads before that runs", async () => {
    const site = await startSite({ csp: false });
    // Timers wait for the load event here, as they often do on a small page.
    const slowTimers = `const later = setTimeout;
      window.setTimeout = (...given) => document.readyState === "complete" ? later(...given) : addEventListener("load", () => later(...given));`;
    const head = [site.script(slowTimers), site.script(sourceOf("jquery"))];
    const script = `class Questionnaire { greeting = "Hello"; } ${recipe("js", "Questionnaire")}`;
    await site.resource(Post, { head, script, form: () => html`<p data-bind="text: $data.greeting"></p>` });
    const page = await site.open(await newPage(), "/posts/new");
    expect(await page.textContent("form p")).toBe("Hello");
  });

  async function open(markup, script, settings) {
    const site = await startSite({ csp: false, ...settings });
    const posts = await site.resource(Post);
    await posts.create({ title: "Stored" });
    site.page("/page", () => raw(markup), { scripts: { extras: ["bindings", "records"] }, script });
    const page = await newPage();
    await page.goto(site.url("/page"));
    return { page, posts };
  }

  const PLAIN = `
    <label><input type="checkbox" data-bind="onoff: lit"> Lit</label>
    <label for="name">Name</label> <input id="name" data-bind="inplace: name">
    <input aria-label="Nick" data-bind="inplace: true, value: nick">
    <div id="tint" data-bind="color: tint"></div>
    <input aria-label="City" data-bind="autocomplete: { source: ['Oslo', 'Rome'], select: city }">
    <div data-bind="tabs: tab"><section><h2>One</h2></section><section><h2>Two</h2></section></div>`;
  const MODEL = `window.model = {};
    for (const [name, value] of Object.entries({ lit: false, name: "Ann", nick: "A", tint: "#112233", city: null, tab: 0 }))
      model[name] = ko.observable(value);
    ko.applyBindings(model);`;

  it("keeps widgets outside any form and plain observables in step", async () => {
    const { page } = await open(PLAIN, MODEL);
    expect(await axeFindings(page)).toEqual([]);
    await page.getByRole("switch").click();
    for (const [button, text] of [
      ["Ann Edit (Name)", "Bo"],
      ["A Edit (Nick)", "B"],
    ]) {
      await page.getByRole("button", { name: button }).click();
      await page.keyboard.press("Control+A");
      await page.keyboard.type(`${text}\n`);
    }
    await page.fill("#tint input", "#abcdef");
    await page.getByLabel("City").first().pressSequentially("ro");
    await page.getByRole("option", { name: "Rome" }).click();
    await page.getByRole("tab", { name: "Two" }).click();
    expect(await page.evaluate("ko.toJS(model)")).toEqual({
      lit: true,
      name: "Bo",
      nick: "B",
      tint: "#abcdef",
      city: "Rome",
      tab: 1,
    });
    await page.evaluate(`void model.lit(false).name("Cy").tint("#fff")`);
    expect([await page.isChecked("[role=switch]"), await page.inputValue("#tint input")]).toEqual([false, "#ffffff"]);
    expect(await page.locator(".kf-inplace").first().getAttribute("aria-label")).toBe("Cy Edit (Name)");
  });

  it("words them in the page's language", async () => {
    const { page } = await open(PLAIN, MODEL, { locale: "de" });
    expect(await page.locator(".kf-inplace-action").first().textContent()).toBe("Bearbeiten");
  });

  it.each(["post", "{ model: post, delay: 0 }"])("saves a record with autosave: %s", async (argument) => {
    const markup = `<form data-bind="autosave: ${argument}">
      <input data-bind="inplace: post.title"> <input type="checkbox" data-bind="onoff: post.published"></form>`;
    const script = `ko.form.record("/posts", { id: 1, title: "Stored" }, { version: "0" }).then((post) => ko.applyBindings({ post }));`;
    const { page, posts } = await open(markup, script);
    await page.getByRole("button", { name: "Stored Edit (Title)" }).click();
    await page.keyboard.press("Control+A");
    await page.keyboard.type("Changed\n");
    await page.getByRole("switch").click();
    await expect.poll(() => posts.find()).toMatchObject({ title: "Changed", published: true });
    await page.locator("[data-autosave=saved]").waitFor();
  });
});
