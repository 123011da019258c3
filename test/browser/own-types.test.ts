import { defineModel, defineType, hasMany, html } from "knockform";
import { expect, test } from "vitest";
import { inChromium } from "../support/browser.js";
import { startSite, whenBound } from "../support/site.js";

const shown = (page) => page.locator("input[type=text]").evaluateAll((all) => all.map(({ value }) => value));

const weight = defineType("weight", {
  parse: (text, { locale }) =>
    Number(locale === "de" ? text.replaceAll(".", "").replace(",", ".") : text.replaceAll(",", "")),
  format: (value, { locale }) => value.toLocaleString(locale),
  load: Number,
});

inChromium("a type of an application's", (newPage) => {
  test("that the page lacks keeps stored, typed and default values through a change of language", async () => {
    const Part = defineModel("part", { net: weight({ default: 3.375 }) });
    const Parcel = defineModel("parcel", { net: weight(), gross: weight(), parts: hasMany(Part) });
    const site = await startSite({ locale: (req) => req.query.locale ?? "en" });
    const parcels = await site.resource(Parcel, { options: { remote: true }, scripts: { extras: ["locale"] } });
    await parcels.create({ net: 1.125, gross: 1.625 });
    const page = await site.open(await newPage(), "/parcels/1/edit");
    await page.fill("#parcel_gross", "2.250");
    expect(await page.evaluate(() => ko.form.switchLocale("?locale=de"))).toBe(true);
    await page.click('button[value="add:parts"]');
    expect(await shown(page)).toEqual(["1,125", "2,25", "3,375"]);
    expect(await page.evaluate(() => ko.form(document.forms[0]).net.dirty())).toBe(false);
    expect(await page.evaluate(() => ko.form(document.forms[0]).save())).toBe(true);
    expect(await parcels.find()).toMatchObject({ net: 1.125, gross: 2.25, parts: [{ net: 3.375 }] });
    expect(await shown(page)).toEqual(["1,125", "2,25", "3,375"]);
  });

  test("that the page lacks gets others' changes as text in the page's present language", async () => {
    const site = await startSite({ locale: (req) => req.query.locale ?? "en" });
    const parcels = await site.resource(defineModel("parcel", { net: weight() }), {
      live: true,
      form: (f) => [html`<!-- ko live --><!-- /ko -->`, f.inputs()],
      scripts: { extras: ["locale", "live"] },
    });
    await parcels.create({ net: 1.125 });
    const page = await site.open(await newPage(), "/parcels/1/edit");
    const headers = { Accept: "application/json", "Content-Type": "application/json" };
    const update = (net) =>
      fetch(site.url("/parcels/1"), { method: "PATCH", headers, body: JSON.stringify({ parcel: { net } }) });
    await update(1234.5);
    await expect.poll(() => shown(page)).toEqual(["1,234.5"]);
    await page.evaluate(() => ko.form.switchLocale("?locale=de"));
    await update(2345.5);
    await expect.poll(() => shown(page)).toEqual(["2.345,5"]);
  });

  test("whose values are bigints keeps typing through Back", async () => {
    const [parse, load] = [(text) => BigInt(text), (stored) => BigInt(stored)];
    const big = defineType("big", { parse, load, format: String });
    const Account = defineModel("account", { total: big(), entries: hasMany(defineModel("entry", { sum: big() })) });
    const site = await startSite();
    site.page("/other", () => html`Elsewhere`);
    const script = `ko.form.defineType("big", { parse: ${parse}, load: ${load}, format: String })`;
    await site.resource(Account, { script });
    const page = await site.open(await newPage(), "/accounts/new");
    await page.fill("#account_total", "9007199254740993");
    await page.click('button[value="add:entries"]');
    await page.locator("input[type=text]").last().fill("3");
    await page.goto(site.url("/other"));
    await page.goBack();
    await whenBound(page);
    await expect.poll(() => shown(page)).toEqual(["9007199254740993", "3"]);
  });
});
