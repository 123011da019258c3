import { defineModel, field, html } from "knockform";
import { readQuery, renderForm } from "knockform/express";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm, startSite } from "../../support/site.js";

const Event = defineModel("event", { on: field.date(), at: field.time() });
const ON = "[name='event[on]']";

inChromium("a date that could be read two ways", (newPage) => {
  const handWritten = () => html`<input name="event[on]">`;

  it.each([
    ["ky", "on", "2024-03-04", "2024/03/04", "2024-03-04", (f) => f.input("on", { as: "string" })],
    ["th", "on", "2567-03-04", "2024-03-04", "2024-03-04", handWritten],
    ["es-AR", "at", "02:30:00", "2:30:00 a. m.", "02:30", (f) => f.input("at", { as: "string" })],
  ])("in %s is refused by the page in the server's words", async (locale, name, doubtful, clear, value, block) => {
    const site = await startSite({ locale });
    const events = await site.resource(Event, { form: (f) => [f.errorSummary(), block(f), f.submit()] });
    const page = await site.open(await newPage(), "/events/new");
    const box = page.locator(`[name='event[${name}]']`);
    await box.fill(doubtful);
    await page.click("[name=commit]");
    await page.locator("[data-summary] li").waitFor();
    const body = await page.evaluate(() => String(new URLSearchParams(new FormData(document.forms[0]))));
    const said = await page.evaluate((each) => window.ko.form(document.forms[0])[each].error(), name);
    expect([[...(await Event.parse(body, { locale })).errors][0].message, site.requests.length]).toEqual([said, 0]);
    await box.fill(clear);
    await page.click("[name=commit]");
    await page.waitForURL("**/events/1");
    expect((await events.find())[name]).toBe(value);
  });

  it("is saved by a remote form once it is clear, and again untouched", async () => {
    const site = await startSite({ locale: "ky" });
    const form = (f) => [handWritten(), f.input("at"), f.submit()];
    const events = await site.resource(Event, { form, options: { remote: true } });
    const page = await site.open(await newPage(), "/events/new");
    const save = () => inForm(page, (event) => event.save());
    await page.fill(ON, "2024/03/04");
    await save();
    await page.fill("#event_at", "09:30");
    await save();
    expect(await events.find()).toMatchObject({ on: "2024-03-04", at: "09:30" });
  });

  it.each([
    ["ky", "on", ["2024-03-04", "2024-05-06"]],
    ["es-AR", "at", ["02:30:15", "12:30:15", "14:30:15"]],
  ])("is not made of what code sets in %s", async (locale, name, values) => {
    const site = await startSite({ locale });
    const events = await site.resource(Event, { form: (f) => f.textField(name), options: { remote: true } });
    const page = await site.open(await newPage(), "/events/new");
    for (const value of values) {
      const setAndSave = ([member, given]) => window.ko.form(document.forms[0])[member](given).save();
      expect([await page.evaluate(setAndSave, [name, value]), (await events.find())[name]]).toEqual([true, value]);
    }
  });

  it("is not made of a link's time that a search form sends again", async () => {
    const site = await startSite({ locale: "es-AR" });
    site.view("find", (it) => it.formFor(it.form, { method: "get" }, (f) => f.textField("at")));
    site.routes.get("/find", async (req, res) => renderForm(res, "find", await readQuery(req, Event)));
    const page = await newPage({ javaScriptEnabled: false });
    await page.goto(site.url("/find?event[at]=02:30:15"));
    expect(await page.inputValue("#event_at")).toBe("02:30:15 a.m.");
  });

  it("is refused in a search form, which sends a link's date and a typed one again as the same day", async () => {
    const site = await startSite({ locale: "ky" });
    const options = { method: "get", url: "/find" };
    site.view("find", (it) => it.formFor(it.form, options, (f) => [f.input("on", { as: "string" }), f.submit()]));
    const read = [];
    site.routes.get("/find", async (req, res) => {
      const form = await readQuery(req, Event);
      read.push([...form.errors][0]?.code ?? form.values.on);
      await renderForm(res, "find", form);
    });
    const page = await newPage({ javaScriptEnabled: false });
    await page.goto(site.url("/find?event[on]=2024-03-04"));
    for (const text of [undefined, "2024/05/06", undefined, "2024-05-06"]) {
      if (text) await page.fill(ON, text);
      await Promise.all([page.waitForEvent("load"), page.click("[type=submit]")]);
    }
    expect(read).toEqual(["2024-03-04", "2024-03-04", "2024-05-06", "2024-05-06", "ambiguous_date"]);
  });
});

it("a list refuses a filter from a text box that could be read two ways", async () => {
  const site = await startSite({ locale: "ky" });
  await site.resource(Event, { filterable: ["on"] });
  const statusOf = async (query) =>
    (await fetch(site.url(`/events?filter[on]=${query}`), { headers: { accept: "text/html" } })).status;
  const typed = "&filter[_controls][filter.on]=text";
  expect(await Promise.all(["2024-03-04", `2024-03-04${typed}`, `2024/03/04${typed}`].map(statusOf))).toEqual([
    200, 400, 200,
  ]);
});
