import { defineModel, field, hasMany, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm, startSite } from "../../support/site.js";
import { openForm, save, saveInPage } from "../core/support.js";
import { isDirty, REMOTE, Trip } from "./support.js";

const DIARY = "one two three four five six";
const script = `ko.form.register("trip", class { shown = ko.observable(true); kinds = ko.observableArray(); })`;
const open = (newPage, values, controls) =>
  openForm(newPage, Trip, {
    record: { name: "Isles", ...values },
    form: (f) => [controls(f), f.submit()],
    options: REMOTE,
    script,
  });

inChromium("a stored value", (newPage) => {
  const fields = () => ({
    price: field.decimal(),
    note: field.text(),
    colours: field.list(field.string()),
    levels: field.list(field.integer()),
  });
  const Kit = defineModel("kit", { ...fields(), parts: hasMany(defineModel("part", fields())) });
  const controls = (f) =>
    html`<div>${[
      f.textArea("note", { wrap: "hard", cols: 8 }),
      f.colorField("colours", { multiple: true }),
      f.rangeField("levels", { multiple: true }),
    ]}</div>`;

  it.each([true, false])("is not wrapped, re-spelled or read in another format (script: %s)", async (enabled) => {
    const site = await startSite({ locale: () => "de" });
    const form = (f) => [
      controls(f),
      f.numberField("price"),
      f.fieldsFor("parts", (part) => [controls(part), part.hiddenField("price")]),
      f.submit(),
    ];
    const records = await site.resource(Kit, { form });
    const values = { price: "1.234", note: DIARY, colours: ["#FFAA00", "#001122"], levels: [] };
    await records.create({ ...values, parts: [{ ...values, note: null }, values, values] });
    const { parts } = await records.find();
    const page = await newPage({ javaScriptEnabled: enabled });
    await page.goto(site.url("/kits/1/edit"));
    await page.fill("#kit_price", "2.345");
    await page.click("input[name=commit]");
    await page.waitForURL(/\/1$/);
    expect(await records.find()).toMatchObject({ ...values, price: "2.345", parts });
  });

  it("is wrapped as the template asks once it is edited", async () => {
    const form = (f) => [f.textArea("diary", { wrap: "hard", cols: 8 }), f.submit()];
    const { page, records } = await openForm(newPage, Trip, { record: { name: "Isles", diary: DIARY }, form });
    await page.press("#trip_diary", "x");
    await save(page);
    expect((await records.find()).diary).toContain("\n");
  });

  it("stays when late options begin with a selected placeholder", async () => {
    const { page, records } = await open(newPage, { kind: "bay" }, (f) => f.select("kind", []));
    await page.$eval("select", (select) => {
      select.innerHTML = '<option value="" disabled selected>Choose<option>port<option>bay';
    });
    expect([await page.inputValue("select"), await isDirty(page)]).toEqual(["bay", false]);
    await saveInPage(page);
    expect((await records.find()).kind).toBe("bay");
  });

  it("stays blank when Knockout fills the options a second time", async () => {
    const { page, records } = await open(newPage, {}, (f) => f.select("kind", [], {}, { bind: "options: kinds" }));
    await inForm(page, (trip) => void trip.kinds(["port"]).kinds(["port", "bay"]));
    expect(await isDirty(page)).toBe(false);
    await saveInPage(page);
    expect((await records.find()).kind).toBe(null);
  });

  it("stays in a list whose boxes Knockout makes, where it has no box", async () => {
    const boxes = () => html`<p data-bind="foreach: kinds">
      <input type="checkbox" name="trip[tags][]" data-bind="checkedValue: $data, checked: $parent.tags"></p>`;
    const { page, records } = await open(newPage, { tags: ["oak", "elm", "ash"] }, boxes);
    await inForm(page, (trip) => void trip.kinds(["ash", "elm", "yew"]));
    await saveInPage(page);
    expect((await records.find()).tags).toEqual(["oak", "elm", "ash"]);
    await page.uncheck("[value=elm]");
    await page.check("[value=yew]");
    await saveInPage(page);
    expect((await records.find()).tags).toEqual(["oak", "ash", "yew"]);
    await page.$eval("[value=ash]", (box) => Object.assign(box, { checked: false }));
    await saveInPage(page);
    expect((await records.find()).tags).toEqual(["oak", "yew"]);
  });

  it("is not put back by a control without a binding that an if shows again", async () => {
    const hideable = (f) => html`<p data-bind="if: shown">${f.textField("kind", { bind: false })}</p>`;
    const { page, records } = await open(newPage, { kind: "bay" }, hideable);
    await page.fill("#trip_kind", "port");
    await saveInPage(page);
    await inForm(page, (trip) => void trip.shown(false).shown(true));
    expect(await page.inputValue("#trip_kind")).toBe("port");
    await saveInPage(page);
    expect((await records.find()).kind).toBe("port");
  });
});
