import { defineModel, field } from "knockform";
import { expect, test } from "vitest";
import { render } from "./page.js";

const Reading = defineModel("reading", {
  place: field.string(),
  degrees: field.decimal(),
  floor: field.integer(),
  drift: field.float(),
});

test.each([
  ["ar", ["reading_degrees", "reading_floor", "reading_drift"]],
  ["he", ["reading_degrees", "reading_floor", "reading_drift"]],
  ["de", []],
])("in %s, a number keeps its minus sign in front while it is typed", (locale, ids) => {
  const page = render(Reading.form({}, { locale }), (f) => [
    f.inputs("place", "degrees", "floor"),
    f.numberField("drift"),
  ]);
  expect(page.attrs("[dir=ltr]", "id")).toEqual(ids);
});

test("a number's control keeps the direction that its template gives it", () => {
  const page = render(Reading.form({}, { locale: "ar" }), (f) => f.input("degrees", { dir: "rtl" }));
  expect(page.attrs("[dir]", "dir")).toEqual(["rtl"]);
});
