import { defineModel, field, hasMany, raw } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm, startSite, whenBound } from "../../support/site.js";
import { axeFindings, hasFocus, openForm } from "./support.js";

const Part = defineModel("part", { name: field.string(), spare: field.boolean(), tint: field.string() });
const Kit = defineModel("kit", {
  title: field.string({ presence: true }),
  size: field.integer({
    options: [
      ["Small", 1],
      ["Large", 2],
    ],
  }),
  notes: field.text(),
  parts: hasMany(Part, { allowDestroy: true }),
});
const values = { title: "<b>Old</b>", size: 2, notes: "Line", parts: [{ name: "Bolt", tint: "#f00" }] };
const bind = (name) => ({ "data-bind": `${name}: true` });
const form = (f) => [
  ["title", "size", "notes"].map((name) => f.input(name, bind("inplace"))),
  f.fieldsFor("parts", (p) => [
    p.input("name", bind("inplace")),
    p.input("spare", bind("onoff")),
    p.input("tint", bind("color")),
    p.removeItem(),
  ]),
  f.addItem("parts"),
  f.submit(),
];

inChromium("inplace, onoff and color", (newPage) => {
  async function open(given = {}) {
    const page = await newPage();
    const edit = (label) => page.getByRole("button", { name: `Edit (${label})` });
    const opened = await openForm(page, Kit, { values, form, ...given });
    return { ...opened, page, edit, title: page.locator("#kit_title") };
  }

  it("show values as text, and pass axe closed and open", async () => {
    const { page, edit, title } = await open();
    expect(await page.locator(".kf-inplace > :first-child").allTextContents()).toEqual([
      "<b>Old</b>",
      "Large",
      "Line",
      "Bolt",
    ]);
    expect([await title.isVisible(), await axeFindings(page)]).toEqual([false, []]);
    await edit("Title").click();
    expect([await hasFocus(title), await axeFindings(page)]).toEqual([true, []]);
  });

  it("edit by keyboard: Enter keeps without submitting, Escape goes back, Tab moves on", async () => {
    const { page, site, edit, title } = await open();
    await edit("Title").press("Enter");
    await title.fill("New");
    await title.press("Enter");
    expect([await hasFocus(edit("Title")), site.requests]).toEqual([true, []]);
    await page.keyboard.press("Space");
    await title.fill("Oops");
    await title.press("Escape");
    expect(await inForm(page, (kit) => kit.title())).toBe("New");
    await page.keyboard.press("Enter");
    await page.keyboard.press("Tab");
    expect([await hasFocus(edit("Size")), await title.isVisible()]).toEqual([true, false]);
  });

  it("open from the label, take new lines in a textarea, and save while closed", async () => {
    const { page, records } = await open();
    await page.getByText("Notes", { exact: true }).click();
    await page.keyboard.press("End");
    await page.keyboard.type("\ntwo");
    await page.getByRole("button", { name: "Update Kit" }).click();
    await page.waitForURL("**/kits/1");
    expect(await records.find()).toMatchObject({ title: "<b>Old</b>", size: 2, notes: "Line\ntwo" });
  });

  it("stay open while there is an error, and follow a change made by code", async () => {
    const { page, edit, title } = await open();
    await inForm(page, (kit) => kit.$form.setErrors({ title: "is dull" }));
    expect(await title.isVisible()).toBe(true);
    await inForm(page, (kit) => [kit.title("Bright"), kit.size(1)].length);
    expect([await edit("Title").textContent(), await edit("Size").textContent()]).toEqual([
      "Bright Edit",
      "Small Edit",
    ]);
  });

  it("work in an added row, and go with a removed one", async () => {
    const { page, records } = await open();
    await page.getByRole("button", { name: "Add part" }).click();
    await page.keyboard.type("Nut");
    await page.getByRole("button", { name: "Remove (Part 1)" }).click();
    expect(await page.locator(".kf-swatch").count()).toBe(1);
    await page.getByRole("switch", { name: "Spare" }).press("Space");
    await page.getByLabel("Pick a color (Tint)").fill("#00ff00");
    await page.getByRole("button", { name: "Update Kit" }).click();
    await page.waitForURL("**/kits/1");
    expect((await records.find()).parts).toMatchObject([{ name: "Nut", spare: true, tint: "#00ff00" }]);
  });

  it("keep the picker in step with the text, and never change a value by themselves", async () => {
    const { page } = await open();
    const picker = page.getByLabel("Pick a color (Tint)");
    expect([await picker.inputValue(), await inForm(page, (kit) => kit.$form.dirty())]).toEqual(["#ff0000", false]);
    await page.getByLabel("Tint", { exact: true }).fill("");
    expect(await picker.getAttribute("data-blank")).toBe("");
    expect(await inForm(page, (kit) => kit.parts()[0].tint())).toBe("");
  });

  it("are not doubled when a copy of the page's markup is bound", async () => {
    const { page } = await open();
    await page.evaluate(() => {
      document.dispatchEvent(new Event("turbo:before-cache"));
      document.forms[0].replaceWith(document.forms[0].cloneNode(true));
    });
    await whenBound(page);
    expect([await page.locator(".kf-inplace").count(), await page.locator(".kf-swatch").count()]).toEqual([4, 1]);
  });

  it("are plain controls without JavaScript", async () => {
    const site = await startSite();
    const kits = await site.resource(Kit, { form, scripts: { extras: "bindings" } });
    await kits.create(values);
    const page = await newPage({ javaScriptEnabled: false });
    await page.goto(site.url("/kits/1/edit"));
    await page.getByLabel("Title").fill("Plain");
    await page.getByRole("checkbox", { name: "Spare" }).check();
    await page.getByLabel("Tint").fill("#123456");
    await page.getByRole("button", { name: "Update Kit" }).click();
    await page.waitForURL("**/kits/1");
    expect(await kits.find()).toMatchObject({ title: "Plain", parts: [{ spare: true, tint: "#123456" }] });
  });

  it.each([
    ['<div data-bind="inplace: true"></div>', "the inplace binding belongs on a text input"],
    ['<input data-bind="color: true" type="text">', "the color binding belongs on a field's control"],
    ['<input data-bind="onoff: true">', "the onoff binding belongs on a checkbox"],
    ['<input data-bind="autocomplete: true">', "the autocomplete binding needs a source"],
    ['<button type="button" data-bind="reorder: true"></button>', "the reorder binding belongs inside a row"],
    ['<div data-bind="tabs: true"><p></p></div>', "the tabs binding needs children that each have a heading"],
  ])("name the fix for %s", async (markup, advice) => {
    const [site, page] = [await startSite(), await newPage()];
    await site.resource(Kit, { form: () => raw(markup), scripts: { extras: "bindings" } });
    await page.goto(site.url("/kits/new"));
    await expect.poll(() => page.errors.join()).toContain(advice);
    page.errors.length = 0;
  });
});
