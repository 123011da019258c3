import { defineModel, field, formFor, hasMany, html } from "knockform";
import { expect, test } from "vitest";
import { staticPage } from "../support/jsdom-page.js";

const Line = defineModel("line", { size: field.integer(), owner: field.string({ readOnly: true }) });
const members = {
  kind: field.string({
    options: [
      ["Goods", "g"],
      ["Work", "w"],
    ],
  }),
  tags: field.list(field.string()),
  paid: field.boolean(),
  lines: hasMany(Line),
};
const render = (definition, block, options = {}) =>
  staticPage(formFor(defineModel("order", { ...members, note: definition }).form(), options, block));

test.each([
  [{ kind: ["g", "w"] }, "en", "Applies only if “Kind” is “Goods” or “Work”."],
  [{ kind: null, paid: false }, "en", "Applies only if “Kind” is left blank and “Paid” is “No”."],
  [{ tags: "sale", lines: true }, "en", "Applies only if “Tags” includes “sale” and “Lines” is filled in."],
  [{ paid: true }, "de", "Gilt nur, wenn „Paid“ auf „Ja“ steht."],
])("the note of %j in %s describes its control", (when, locale, text) => {
  const page = render(field.string({ when }), (f) => f.input("note"), { locale });
  expect(page.texts(`#${page.control("note").getAttribute("aria-describedby")}`)).toEqual([text]);
});

test("a label and a control that are placed by hand share one note", () => {
  const page = render(field.text({ when: { paid: true } }), (f) => [f.label("note"), f.textArea("note")]);
  expect(page.all("[data-inactive]").map(({ localName }) => localName)).toEqual(["label", "span", "textarea"]);
});

test("a conditional field is marked as required, but the browser is not told to insist on it", () => {
  const definition = field.string({ presence: true, when: { paid: true } });
  const page = render(definition, (f) => f.input("note"), { theme: { marks: "required" } });
  expect([page.all("[data-mark]").length, page.control("note").required]).toEqual([1, false]);
});

test("f.when marks each outermost element and text of its block, and changes nothing inside them", () => {
  const block = () =>
    html`<div title="a > b"><div>In</div></div><!-- <b> --><hr>Text<textarea><i></textarea><p>One<p>Two`;
  const page = render(field.string({ when: { paid: true } }), (f) => f.when("note", block));
  expect(page.all("[data-when]").map(({ localName, textContent }) => `${localName} ${textContent}`)).toEqual([
    "div In",
    "hr ",
    "span Text",
    "textarea <i>",
    "p One",
    "p Two",
  ]);
});

test.each([
  [{ sise: 1 }, 'Did you mean "size"?'],
  [{ size: "many" }, "not of its type"],
  [{ owner: "me" }, "no button could post it"],
])("an add button refuses the values %j", (values, message) => {
  expect(() => render(field.string(), (f) => f.addItem("lines", { values }))).toThrow(message);
});

test("a step has no note for a condition that another step has met", () => {
  const Trip = defineModel(
    "trip",
    {
      abroad: field.boolean(),
      byCar: field.boolean(),
      visa: field.boolean({ when: { abroad: true } }),
      years: field.integer({ when: { abroad: true, visa: true } }),
      plate: field.string({ when: { byCar: true } }),
    },
    { steps: { where: ["abroad", "byCar"], papers: ["visa", "years", "plate"] } },
  );
  const page = staticPage(formFor(Trip.form({ abroad: true }), (f) => f.inputs()));
  expect(page.texts("[data-when-note]")).toEqual([
    "Applies only if “Abroad” is “Yes” and “Visa” is “Yes”.",
    "Applies only if “By car” is “Yes”.",
  ]);
  expect(page.control("visa").getAttribute("aria-describedby")).toBe(null);
});
