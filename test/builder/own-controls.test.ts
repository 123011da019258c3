import { defineControl, defineModel, defineType, field, hasMany, html } from "knockform";
import { expect, test } from "vitest";
import { brokenIds, render } from "./page.js";
import { stars } from "./stars.js";

const rating = defineType("rating", { parse: Number, control: "stars" });
const Review = defineModel("review", {
  plain: field.integer({ hint: "Five is best" }),
  named: field.integer({ control: "stars" }),
  typed: rating(),
  size: field.string({
    options: [
      ["Small", "s"],
      ["Large", "l"],
    ],
  }),
});

test.each([
  ["as", (f) => f.input("plain", { as: "stars" })],
  ["as, given the control itself", (f) => f.input("plain", { as: stars })],
  ["the field", (f) => f.input("named")],
  ["the type", (f) => f.input("typed")],
])("a control of your own can be named by %s", (_, block) => {
  const page = render(Review.form({ plain: 2, named: 2, typed: 2 }), block);
  expect(page.all("fieldset[data-field] > legend ~ .star")).toHaveLength(5);
  expect(page.attrs(":checked", "value")).toEqual(["2"]);
  expect(brokenIds(page)).toEqual([]);
});

test("its own options are checked and are no attributes, and the rest are", () => {
  const page = render(Review.form(), (f) => f.input("plain", { as: "stars", count: 2, class: "gold" }));
  expect(page.attrs(".gold:not([count])", "aria-describedby")).toEqual(["review_plain-hint", "review_plain-hint"]);
  expect(() => render(Review.form(), (f) => f.input("named", { count: "2" }))).toThrow(/"count" of the type number/);
});

test("it is offered the collection, or else the field's choices", () => {
  defineControl("words", {
    render: (_, { choices }) => html`<p>${choices().map(({ label, value }) => `${label}=${value};`)}</p>`,
  });
  const collection = [{ id: 7, name: "Huge" }];
  const page = render(Review.form(), (f) => [
    f.input("size", { as: "words" }),
    f.inputField("plain", { as: "words", collection }),
  ]);
  expect(page.texts("p")).toEqual(["Small=s;Large=l;", "Huge=7;"]);
});

test("it is rendered for each row, so it may read the row", () => {
  defineControl("numbered", { render: (f, { name }) => f.textField(name, { placeholder: f.index }) });
  const Guide = defineModel("guide", { reviews: hasMany(Review) });
  const page = render(Guide.form({ reviews: [{}, {}] }), (f) =>
    f.fieldsFor("reviews", (row) => row.input("plain", { as: "numbered" })),
  );
  expect(page.attrs("[type=text]", "placeholder")).toEqual(["0", "1"]);
});

test("text that it returns stays text", () => {
  defineControl("said", { render: () => "<b>bold</b>" });
  expect(render(Review.form(), (f) => f.input("plain", { as: "said" })).all("b")).toEqual([]);
});
