import { defineModel, field, hasMany } from "knockform";
import { formSaved, readForm, renderForm } from "knockform/express";
import { expect, it } from "vitest";
import { inEachBrowser } from "../../support/each-browser.js";
import { startSite } from "../../support/site.js";
import { CASES } from "./awkward-values.js";

const fields = Object.fromEntries(CASES.map(({ name, definition }) => [name, definition]));
const values = Object.fromEntries(CASES.map(({ name, value }) => [name, value]));
const Sheet = defineModel("sheet", { ...fields, parts: hasMany(defineModel("part", fields)) });
const controls = (f) => CASES.map(({ name, control }) => control(f, name));

/** Serves one record's form. Each save is listed as the server read it, so that no database respells a value. */
async function serve(Model, record, block, { locale = "en", remote = false } = {}) {
  const site = await startSite({ locale });
  const saves = [];
  site.view("form", (it) => it.formFor(it.form, { url: "/form", remote }, (f) => [f.submit(), block(f)]));
  site.page("/done", () => "Done");
  site.routes.get("/form", (_req, res) => renderForm(res, "form", Model.form(record, { locale })));
  site.routes.all("/form", async (req, res) => {
    const form = await readForm(req, Model, { record });
    if (form.intent === "save") saves.push(form);
    if (form.ok) formSaved(res, form, record ?? { id: 1 }, "/done");
    else renderForm(res, "form", form);
  });
  return { url: site.url("/form"), saves };
}

const save = (page) => page.navigating(() => page.click("[name=commit]"));

/** What a save would change, beside what is stored, so that a failure names the case. */
function changesIn({ changes }) {
  const rows = Object.values(changes.rows.parts).flat();
  return [changes, ...rows].flatMap((row) => Object.entries(row.fields).map(([name, to]) => [name, values[name], to]));
}

function roundTrip(newPage, settings, javaScript) {
  it.each(settings)("every control leaves its stored value alone, with %o", async ({ locale, remote }) => {
    const record = { id: 1, ...values, parts: [1, 2].map((id) => ({ id, ...values })) };
    const block = (f) => [controls(f), f.fieldsFor("parts", controls)];
    const { url, saves } = await serve(Sheet, record, block, { locale, remote });
    const page = await newPage();
    await page.goto(url);
    const dirty = javaScript && (await page.evaluate(() => window.ko.form(document.forms[0]).$form.dirty()));
    const rounds = remote ? [1, 2] : [1];
    for (const count of rounds) {
      await page.click("[name=commit]");
      const state = async () => [saves.length, saves.length < count ? await page.texts("[data-summary] li") : []];
      await expect.poll(state).toEqual([count, []]);
      if (remote) await page.waitFor(() => !window.ko.form(document.forms[0]).$form.saving());
    }
    expect(saves.map((form) => [form.errors.toJSON(), changesIn(form)])).toEqual(rounds.map(() => [{}, []]));
    expect(dirty).toBe(false);
  });
}

const Bill = defineModel("bill", {
  due: field.date(),
  level: field.integer(),
  sign: field.string({ length: { maximum: 3 } }),
});
const bill = { id: 1, due: "2030-01-30", level: null, sign: "" };
const billInputs = (f) => [f.input("due"), f.input("level", { as: "range" }), f.input("sign")];

/** Types a month, a day and a year into the date input. WebKit does not move on from one part to the next. */
async function typeDate(page, browser, parts) {
  await page.evaluate(() => document.querySelector("#bill_due").focus());
  for (const part of parts) {
    await page.type(part);
    if (browser === "WebKit") await page.press("Tab");
  }
}

function typedDates(newPage, browser) {
  it.each([
    [["02", "30", "2030"], /could not be read|is not a date/],
    [["03", "04", "27"], /needs a year with four digits/],
  ])("the date %j is refused with a message", async (parts, message) => {
    const { url, saves } = await serve(Bill, bill, billInputs);
    const page = await newPage();
    await page.goto(url);
    await typeDate(page, browser, parts);
    await page.click("[name=commit]");
    await expect.poll(async () => String(await page.texts("[data-error]"))).toMatch(message);
    expect(saves.filter((form) => form.ok)).toEqual([]);
  });
}

const LOCALES = ["en", "de", "is", "ar-EG"];

inEachBrowser("stored values with the script", (newPage, browser) => {
  roundTrip(
    newPage,
    LOCALES.flatMap((locale) => [false, true].map((remote) => ({ locale, remote }))),
    true,
  );
  typedDates(newPage, browser);

  it("a date is emptied, and a blank slider set to its middle, in one save", async () => {
    const { url, saves } = await serve(Bill, bill, billInputs);
    const page = await newPage();
    await page.goto(url);
    await page.evaluate(() => {
      window.ko.form(document.forms[0]).due(null);
      document.querySelector("#bill_level").focus();
    });
    await page.press("ArrowRight");
    await page.press("ArrowLeft");
    await save(page);
    expect(saves.map((form) => [form.ok, form.changes.fields])).toEqual([[true, { due: null, level: 50 }]]);
  });
});

inEachBrowser(
  "stored values without JavaScript",
  (newPage, browser) => {
    roundTrip(
      newPage,
      LOCALES.map((locale) => ({ locale })),
      false,
    );
    typedDates(newPage, browser);

    it("three emoji fit a maximum of three, and a box takes the value that a blank slider shows", async () => {
      const { url, saves } = await serve(Bill, bill, billInputs);
      const page = await newPage();
      await page.goto(url);
      await page.fill("#bill_sign", "😀😀😀");
      await page.click("[data-use-shown] input");
      await save(page);
      expect(saves.map((form) => form.changes.fields)).toEqual([{ sign: "😀😀😀", level: 50 }]);
    });
  },
  { javaScript: false },
);
