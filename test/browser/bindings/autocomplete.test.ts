import { defineModel, field, hasMany, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm } from "../../support/site.js";
import { axeFindings, hasFocus, openForm } from "./support.js";

const Stop = defineModel("stop", { place: field.string() });
const Trip = defineModel("trip", { city: field.string(), code: field.integer(), stops: hasMany(Stop) });

const script = `
  window.searches = [];
  ko.form.register("Trip", class {
    cities = ko.observableArray([{ name: "Lazur", id: 1 }, { name: "Zürich", id: 2 }, { name: "<i>Bern</i>", id: 3 }]);
    search(text, { signal }) {
      return new Promise((resolve, reject) => searches.push({ text, signal, resolve, reject }));
    }
  });`;
const ITEMS = "{ source: cities, label: 'name', value: 'id', select: code }";

inChromium("autocomplete", (newPage) => {
  async function open(binding, attributes = {}) {
    const page = await newPage();
    const form = (f) => [
      f.input("city", { "data-bind": `autocomplete: ${binding}`, ...attributes }),
      f.hiddenField("code"),
      html`<datalist id="known"><option value="Oslo"><option value="Rome"></datalist>`,
      f.fieldsFor("stops", (s) => s.input("place", { "data-bind": "autocomplete: ['Inn', 'Pier']" })),
      f.addItem("stops"),
      f.submit(),
    ];
    const opened = await openForm(page, Trip, { form, script });
    const offers = (labels) => expect.poll(() => page.getByRole("option").allTextContents()).toEqual(labels);
    const searched = (count) => page.waitForFunction((least) => searches.length === least, count);
    return { ...opened, page, offers, searched, city: page.getByRole("combobox", { name: "City" }) };
  }

  it("is a combobox that the keyboard can choose from, and saves the label and the value", async () => {
    const { page, site, records, city, offers } = await open(ITEMS);
    await city.pressSequentially("zur");
    await offers(["Zürich", "Lazur"]);
    expect(await page.locator("[data-announcer]").textContent()).toBe("2 suggestions");
    for (const key of ["ArrowUp", "ArrowDown"]) await city.press(key);
    const active = page.getByRole("option", { selected: true });
    expect(await city.getAttribute("aria-activedescendant")).toBe(await active.getAttribute("id"));
    expect(await axeFindings(page)).toEqual([]);
    await city.press("Enter");
    expect([await city.getAttribute("aria-expanded"), site.requests]).toEqual(["false", []]);
    await city.press("Enter");
    await page.waitForURL("**/trips/1");
    expect(await records.find()).toMatchObject({ city: "Zürich", code: 2 });
  });

  it("chooses by a click, keeps a label as text, and forgets the value when the text is edited", async () => {
    const { page, city } = await open(ITEMS);
    await city.fill("bern");
    await page.getByRole("option").click();
    expect(await inForm(page, (trip) => [trip.city(), trip.code()])).toEqual(["<i>Bern</i>", 3]);
    expect(await hasFocus(city)).toBe(true);
    await city.press("x");
    await page.getByText("No suggestions").first().waitFor();
    expect(await inForm(page, (trip) => trip.code())).toBe(null);
  });

  it("follows an observable while open, and closes on Escape", async () => {
    const { page, city, offers } = await open(ITEMS);
    await city.fill("z");
    await inForm(page, (trip) => trip.cities.push({ name: "Zug", id: 4 }));
    await offers(["Zürich", "Zug", "Lazur"]);
    await city.press("Escape");
    await offers([]);
    expect(await city.inputValue()).toBe("z");
  });

  it("shows only the answer for the latest text", async () => {
    const { page, city, offers, searched } = await open("{ source: search, delay: 0, minLength: 2 }");
    await city.pressSequentially("ab");
    await searched(1);
    await city.press("c");
    await searched(2);
    await page.evaluate(() => searches[1].resolve([{ label: "New", value: 1 }]));
    await offers(["New"]);
    await page.evaluate(() => searches[0].resolve(["Old"]));
    await offers(["New"]);
    expect(await page.evaluate(() => searches.map(({ text, signal }) => [text, signal.aborted]))).toEqual([
      ["ab", true],
      ["abc", false],
    ]);
  });

  it("says that a search failed, and shows no answer that comes after the field was left", async () => {
    const { page, city, searched } = await open("search");
    await city.fill("a");
    await searched(1);
    await page.evaluate(() => searches[0].reject(new Error("down")));
    await page.locator(".kf-suggestions", { hasText: "could not be loaded" }).waitFor();
    await city.fill("b");
    await searched(2);
    await city.blur();
    await page.evaluate(() => searches[1].resolve(["Late"]));
    expect([await page.locator(".kf-suggestions:visible").count(), await city.inputValue()]).toEqual([0, "b"]);
  });

  it("takes over the datalist that serves without JavaScript", async () => {
    const { city, offers } = await open("true", { list: "known" });
    await city.press("ArrowDown");
    await offers(["Oslo", "Rome"]);
    await city.press("Tab");
    expect([await city.inputValue(), await city.getAttribute("list")]).toEqual(["Oslo", null]);
  });

  it("gives each added row a list of its own", async () => {
    const { page } = await open(ITEMS);
    for (const text of ["in", "pi"]) {
      await page.getByRole("button", { name: "Add stop" }).click();
      await page.keyboard.type(text);
      await page.getByRole("option").click();
    }
    expect(await inForm(page, (trip) => trip.stops().map((stop) => stop.place()))).toEqual(["Inn", "Pier"]);
    expect(await axeFindings(page)).toEqual([]);
  });
});
