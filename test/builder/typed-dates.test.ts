import { defineModel, field, hasMany, html } from "knockform";
import { expect, it } from "vitest";
import { render } from "./page.js";

const Event = defineModel("event", {
  on: field.date(),
  at: field.time(),
  starts: field.datetime({ timeZone: "UTC" }),
  days: field.list(field.date()),
});

/** The field's value, or its error's code, after typing into a control. */
async function typed(locale, name, text, { as = "string", record = undefined, model = Event } = {}) {
  const page = render(model.form(record, { locale }), (f) => f.input(name, { as }));
  if (text !== undefined) page.one(`#event_${name}`).value = text;
  const form = await model.parse(page.body(), { record });
  return [...form.errors][0]?.code ?? form.values[name];
}

it.each([
  ["ky", "on", "2024-03-04", "ambiguous_date"],
  ["ky", "on", "2024/03/04", "2024-03-04"],
  ["ky", "on", "2024-23-04", "2024-04-23"],
  ["ky", "on", "2024-04-23", "2024-04-23"],
  ["ug", "starts", "2024-03-04 14:30", "ambiguous_date"],
  ["th", "on", "2567-03-04", "other_calendar"],
  ["th", "on", "2024-03-04", "2024-03-04"],
  ["fa", "starts", "1403-03-04T14:30", "other_calendar"],
  ["zh-u-ca-chinese", "on", "2024-03-04", "2024-03-04"],
  ["es-AR", "at", "02:30:00", "ambiguous_time"],
  ["es-AR", "starts", "31/12/2030, 02:30:00", "ambiguous_time"],
  ["es-AR", "at", "2:30:00 p. m.", "14:30"],
  ["es-AR", "at", "14:30:00", "14:30"],
  ["es-AR", "at", "09:30", "09:30"],
  ["es", "at", "02:30:00", "02:30"],
])("in %s, a text box for %s reads %j as %s", async (locale, name, text, result) => {
  expect(await typed(locale, name, text)).toBe(result);
});

it.each([
  ["text", "ambiguous_date"],
  ["date", undefined],
])("doubts a hand-written input of the type %s with %s", async (type, code) => {
  const page = render(Event.form(null, { locale: "ky" }), () => html`<input type="${type}" name="event[on]">`);
  page.one("[name='event[on]']").value = "2024-03-04";
  expect([...(await Event.parse(page.body())).errors][0]?.code).toBe(code);
});

it("does not doubt a date input for another model's text box of the same name", async () => {
  const Trip = defineModel("trip", { on: field.date(), events: hasMany(Event) });
  const page = render(Trip.form({ events: [{}] }, { locale: "ky" }), (f) => [
    f.input("on"),
    f.fieldsFor("events", (e) => e.textField("on")),
  ]);
  for (const input of page.all("[name$='[on]']")) input.value = "2024-03-04";
  const form = await Trip.parse(page.body());
  expect([form.values.on, [...form.errors].map(({ code }) => code)]).toEqual(["2024-03-04", ["ambiguous_date"]]);
});

it("doubts each line of a list", async () => {
  expect(await typed("th", "days", "2024-03-04\n2567-03-04", { as: "textarea" })).toBe("other_calendar");
});

it("does not doubt a date input, a time input or JSON", async () => {
  expect(await typed("ky", "on", "2024-03-04", { as: "date" })).toBe("2024-03-04");
  expect(await typed("es-AR", "at", "02:30:15", { as: "time" })).toBe("02:30:15");
  expect((await Event.parse({ event: { days: "2024-03-04" } }, { locale: "ky" })).values.days).toEqual(["2024-03-04"]);
});

it("does not doubt the stored or default date that a text box was filled with", async () => {
  const record = { id: 1, on: "1403-03-04", at: "02:30:15", starts: "2024-03-04T10:00:00Z" };
  expect(await typed("fa", "on", undefined, { record })).toBe("1403-03-04");
  expect(await typed("es-AR", "at", undefined, { record })).toBe("02:30:15");
  expect(await typed("ky", "starts", "2024-03-04T11:00", { record })).toBe("2024-03-04T11:00:00.000Z");
  const model = defineModel("event", { on: field.date({ default: "2024-03-04" }) });
  expect(await typed("ky", "on", undefined, { model })).toBe("2024-03-04");
});

it("gives a page only the date messages that it can show", () => {
  const Trip = defineModel("trip", { events: hasMany(Event) });
  const codes = (locale, as) => {
    const page = render(Trip.form(null, { locale }), (f) => f.fieldsFor("events", (e) => e.input("on", { as })));
    return Object.keys(page.json().description.messages).filter((code) => /incomplete|ambiguous|calendar/.test(code));
  };
  expect([codes("de", "date"), codes("de", "dateParts"), codes("th", "date"), codes("en", "date")]).toEqual([
    [],
    ["incomplete_date"],
    ["other_calendar"],
    ["ambiguous_date"],
  ]);
});
