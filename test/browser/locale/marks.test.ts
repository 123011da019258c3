import { defineModel, field, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm, startSite } from "../../support/site.js";
import { messagesOf, openForm, saveInPage } from "../core/support.js";

const Parcel = defineModel("parcel", {
  title: field.string(),
  weight: field.decimal({ numericality: { lessThan: 12345.5 } }),
  price: field.decimal({ currency: "ISK", scale: 2, comparison: { greaterThan: "-1234.50" } }),
  due: field.date({ control: "string", comparison: { lessThan: "2031-10-01" } }),
});
const record = { title: "a", weight: "1.234", price: "9.50", due: "2030-01-02" };

inChromium("a locale that the browser has no data for", (newPage) => {
  const open = (locale, more?) =>
    openForm(newPage, Parcel, { record, settings: { locale }, options: { remote: true }, ...more });

  it.each(["is", "eu", "ka"])("leaves numbers alone through two saves in %s", async (locale) => {
    const { page, records } = await open(locale);
    for (const title of ["b", "c"]) {
      await page.fill("#parcel_title", title);
      expect(await saveInPage(page)).toBe("saved");
    }
    expect(await records.find()).toMatchObject({ ...record, title: "c" });
  });

  it("reads what is typed, and words its messages, as the server does", async () => {
    const { page } = await open("is");
    const typed = { weight: "12.345,5", price: "−2.000,5 kr.", due: "2.10.2031" };
    for (const [name, text] of Object.entries(typed)) await page.fill(`#parcel_${name}`, text);
    await page.focus("#parcel_title");
    const { errors } = await Parcel.parse({ parcel: { ...typed, _locale: "is" } });
    expect([...errors].map(({ code }) => code)).toEqual(["less_than", "greater_than", "less_than"]);
    await expect.poll(() => messagesOf(page)).toEqual(Object.values(errors.toJSON()).flat());
    expect(await inForm(page, (vm) => [vm.weight(), vm.price(), vm.due()])).toEqual([
      "12345.5",
      "-2000.50",
      "2031-10-02",
    ]);
  });

  it("is switched to without a reload", async () => {
    const main = (it) => html`<a href="?locale=is">Íslenska</a>${it.formFor(it.form, (f) => f.inputs())}`;
    const { page } = await open((req) => req.query.locale, { main, scripts: { extras: ["locale"] } });
    await page.fill("#parcel_weight", "2.345");
    await page.getByRole("link", { name: "Íslenska" }).click();
    await expect.poll(() => page.inputValue("#parcel_weight")).toBe("2,345");
    expect(await inForm(page, (vm) => vm.weight())).toBe("2.345");
  });
});

inChromium("a page whose description has no marks", (newPage) => {
  it("reads numbers by the browser's own data", async () => {
    const site = await startSite({ locale: "de" });
    const { marks, ...description } = Parcel.describe({ locale: "de" }).description;
    await site.resource(Parcel);
    const markup = await (await fetch(site.url("/parcels/new"))).text();
    const old = markup.replace(/"marks":.*?"models":/, '"models":');
    site.routes.get("/old", (_req, res) => res.send(old));
    const page = await site.open(await newPage(), "/old");
    const sent = await page.evaluate(() => JSON.parse(document.querySelector("[type='application/json']").text));
    expect(sent.description).toEqual(JSON.parse(JSON.stringify(description)));
    await page.fill("#parcel_weight", "1.234,5");
    expect(await inForm(page, (vm) => vm.weight())).toBe("1234.5");
  });
});
