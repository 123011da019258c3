import fc from "fast-check";
import { defineModel, field, hasMany } from "knockform";
import { describe, expect, it } from "vitest";
import { brokenIds, render } from "./page.js";

const Person = defineModel("person", { name: field.string(), bornOn: field.date() });
const stored = (bornOn) => ({ id: 1, bornOn });
const parts = (year, month, day) =>
  new URLSearchParams({ "person[bornOn(1i)]": year, "person[bornOn(2i)]": month, "person[bornOn(3i)]": day });
const selects = (form, options?, html?) => render(form, (f) => f.dateSelect("bornOn", options, html));
const boxes = (form, options?) =>
  render(form, (f) => [f.errorSummary(), f.input("bornOn", { as: "dateParts", ...options })]);
const shown = (page) => page.all("[data-date-part]").map(({ value }) => value);
const optionsOf = (page, number) => page.texts(`#person_bornOn_${number}i option`);

describe("dateSelect", () => {
  it("has Rails' names and ids, in the locale's order and with its month names", () => {
    const english = selects(Person.form(stored("1990-03-07")));
    expect(english.attrs("select", "name")).toEqual(["person[bornOn(2i)]", "person[bornOn(3i)]", "person[bornOn(1i)]"]);
    expect(english.texts("option:checked")).toEqual(["March", "7", "1990"]);
    const german = selects(Person.form(stored("1990-03-07"), { locale: "de" }));
    expect(german.attrs("select", "id")).toEqual(["person_bornOn_3i", "person_bornOn_2i", "person_bornOn_1i"]);
    expect(german.texts("option:checked")).toEqual(["7", "März", "1990"]);
    expect(german.attrs("select", "aria-label")).toEqual(["Tag", "Monat", "Jahr"]);
    expect(shown(selects(Person.form(stored("1990-03-07"), { locale: "ja" })))).toEqual(["1990", "3", "7"]);
  });

  it.each([
    [{ useShortMonth: true }, "Mar"],
    [{ useMonthNumbers: true }, "3"],
    [{ useTwoDigitNumbers: true }, "03"],
    [{ addMonthNumbers: true }, "3 - March"],
    [{ useMonthNames: [..."ABCDEFGHIJK<"] }, "C"],
  ])("words a month for %j", (options, text) => {
    expect(optionsOf(selects(Person.form(stored("1990-03-07")), options), 2)[2]).toBe(text);
  });

  it("lists five years either side, or the given ones in the given direction", () => {
    const years = optionsOf(selects(Person.form(stored("1990-03-07"))), 1);
    expect([years[0], years.at(-1), years.length]).toEqual(["1985", "1995", 11]);
    const falling = selects(Person.form(), { startYear: 2002, endYear: 2000, prompt: true });
    expect(optionsOf(falling, 1)).toEqual(["Year", "2002", "2001", "2000"]);
  });

  it.each([
    [{}, ["Tag", "Monat", "Jahr"]],
    [{ includeBlank: true }, ["Tag", "Monat", "Jahr"]],
    [{ includeBlank: "–" }, ["–", "–", "–"]],
    [{ prompt: "?" }, ["?", "?", "?"]],
    [{ prompt: false }, ["", "", ""]],
  ])("shows which part is which while it is empty, with %j", (options, texts) => {
    const form = Person.form({}, { locale: "de" });
    const control = render(form, (f) => f.input("bornOn", { as: "dateSelect", ...options }));
    for (const page of [selects(form, options), control]) expect(page.texts("option:checked")).toEqual(texts);
  });

  it("keeps a stored year that is outside the range", async () => {
    const record = stored("1890-03-07");
    const page = selects(Person.form(record), { startYear: 2002, endYear: 2000 });
    expect(optionsOf(page, 1)).toEqual(["2002", "2001", "2000", "1890"]);
    expect((await Person.parse(page.body(), { record })).values.bornOn).toBe("1890-03-07");
  });

  it("chooses no date for the visitor, and shows a default in a new record only", async () => {
    expect((await Person.parse(selects(Person.form()).body())).values.bornOn).toBe(null);
    expect(shown(selects(Person.form(), { default: "2001-02-03" }))).toEqual(["2", "3", "2001"]);
    expect(shown(selects(Person.form(stored(null)), { default: "2001-02-03" }))).toEqual(["", "", ""]);
    expect(shown(selects(await Person.parse(parts("", "", "")), { default: "2001-02-03" }))).toEqual(["", "", ""]);
  });

  it("keeps a day that it does not show, until the month changes", async () => {
    const record = stored("2030-01-31");
    const page = selects(Person.form(record), { discardDay: true });
    const saved = async () => (await Person.parse(page.body(), { record })).values.bornOn;
    expect(await saved()).toBe("2030-01-31");
    page.one("#person_bornOn_2i").value = "2";
    expect(await saved()).toBe("2030-02-01");
    expect((await Person.parse(selects(Person.form(), { order: ["month", "year"] }).body())).ok).toBe(true);
  });

  it("leaves a disabled or read-only date alone", async () => {
    const record = stored("2030-01-31");
    const page = selects(Person.form(record), { disabled: true, discardDay: true });
    expect(page.body()).not.toContain("bornOn");
    const Locked = Person.extend({ bornOn: field.date({ readOnly: true }) });
    expect((await Locked.parse(parts("2000", "1", "1"), { record })).values.bornOn).toBe("2030-01-31");
  });

  it("works without a model", () => {
    const page = render({ bornOn: new Date("1990-03-07") }, { as: "person" }, (f) => f.dateSelect("bornOn"));
    expect(shown(page)).toEqual(["3", "7", "1990"]);
  });

  it("does not make a blank row one to save", async () => {
    const Team = defineModel("team", { people: hasMany(Person, { rejectIf: "allBlank" }) });
    const page = render(Team.form({ people: [{}] }), (f) =>
      f.fieldsFor("people", (p) => p.dateSelect("bornOn", { default: "2001-02-03", discardDay: true })),
    );
    expect((await Team.parse(page.body())).values.people).toEqual([]);
  });

  it.each([
    [{ start_year: 1 }, /start_year/],
    [{ startYear: "1990" }, /a year from 1 to 9999/],
    [{ startYear: 1, endYear: 2000 }, /at most 1000 years/],
    [{ order: ["day", "day"] }, /each at most once/],
    [{ order: ["day"] }, /needs a year or a month/],
    [{ prompt: { week: "W" } }, /week/],
    [{ default: "soon" }, /2030-12-31/],
  ])("names the mistake in %j", (options, message) => {
    expect(() => selects(Person.form(), options)).toThrow(message);
  });

  it("refuses a field that is no date", () => {
    expect(() => render(Person.form(), (f) => f.dateSelect("name"))).toThrow(/Declare it with field.date\(\)/);
  });
});

describe("a date in parts", () => {
  it.each([
    [["2023", "2", "31"], "is not a day in the calendar"],
    [["2023", "02", "29"], "is not a day in the calendar"],
    [["2023", "13", "1"], "is not a day in the calendar"],
    [["2023", "<b>", "1-2"], "is not a day in the calendar"],
    [["2023", "", "5"], "must have a day, a month and a year"],
    [["", "", "5"], "must have a day, a month and a year"],
    [["27", "3", "4"], "needs a year with four digits"],
  ])("refuses %j, and shows each part as typed", async ([year, month, day], message) => {
    const form = await Person.parse(parts(year, month, day), { record: stored("1990-03-07") });
    expect(form.errors.toJSON()).toEqual({ bornOn: [message] });
    expect(shown(boxes(form))).toEqual([month, day, year]);
    expect(shown(selects(form))).toEqual([month, day, year]);
  });

  it("takes spaces, zeros and full-width digits, and is emptied by three blanks", async () => {
    expect((await Person.parse(parts(" 2024", "０２", "29 "))).values.bornOn).toBe("2024-02-29");
    expect((await Person.parse(parts("", " ", ""), { record: stored("1990-03-07") })).values.bornOn).toBe(null);
  });

  it("takes a locale's own digits, and does not guess at a Buddhist year", async () => {
    const parse = (year) => Person.parse(parts(year, "๓", "๗"), { locale: "th" });
    expect((await parse("๒๐๓๐")).values.bornOn).toBe("2030-03-07");
    expect([...(await parse("2573")).errors].map(({ code }) => code)).toEqual(["other_calendar"]);
  });

  it("is read from JSON too, where a missing part is an error", async () => {
    const person = { "bornOn(1i)": 2024, "bornOn(2i)": 2 };
    expect((await Person.parse({ person })).ok).toBe(false);
    expect((await Person.parse({ person: { ...person, "bornOn(3i)": 3 } })).values.bornOn).toBe("2024-02-03");
  });

  it("gives the typed day or an error, and never another day", async () => {
    const numbers = [fc.integer({ min: 1000, max: 9999 }), fc.nat(14), fc.nat(33)];
    const property = fc.asyncProperty(...numbers, async (year, month, day) => {
      const date = new Date(Date.UTC(year, month - 1, day));
      const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
      const { ok, values } = await Person.parse(parts(year, month, day));
      expect([ok, values.bornOn]).toEqual([exists, exists ? date.toISOString().slice(0, 10) : null]);
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it.each(["0027-03-04", "0000-00-00", "soon"])("keeps the stored %s through a save", async (bornOn) => {
    const record = stored(bornOn);
    for (const page of [boxes(Person.form(record)), selects(Person.form(record))])
      expect((await Person.parse(page.body(), { record })).values.bornOn).toBe(bornOn);
  });

  it("is a fieldset of labelled boxes, to which the summary links", async () => {
    const page = boxes(await Person.parse(parts("2023", "2", "31"), { locale: "en-GB" }), { autocomplete: "bday" });
    expect(page.texts("fieldset > legend")).toEqual(["Born on"]);
    expect(page.texts("fieldset label")).toEqual(["Day", "Month", "Year"]);
    expect(page.attrs("[inputmode=numeric][aria-invalid]", "autocomplete")).toEqual([
      "bday-day",
      "bday-month",
      "bday-year",
    ]);
    expect(page.attrs("[data-summary] a", "href")).toEqual(["#person_bornOn_3i"]);
    expect(brokenIds(page)).toEqual([]);
  });
});
