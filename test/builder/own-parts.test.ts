import { defineControl, defineModel, defineType, field, formFor, html, themes } from "knockform";
import { expect, test } from "vitest";
import { formPage, staticPage } from "../support/jsdom-page.js";

const pin = defineType("pin", { parse: (text) => text, secret: true });
const Note = defineModel("note", { title: field.string({ presence: true }), body: field.text() });

test("a secret type gets a password input", () => {
  const page = staticPage(formFor(defineModel("card", { code: pin() }).form(), (f) => f.inputs()));
  expect(page.control("code").type).toBe("password");
});

test.each(["select", "radio"])("a posted secret is not rendered back in a %s", async (as) => {
  for (const type of [pin, field.password]) {
    const form = await defineModel("card", { code: type() }).parse("card[code]=hunter");
    const markup = String(formFor(form, (f) => f.input("code", { as, collection: ["other"] })));
    expect([markup.includes("other"), markup.includes("hunter")]).toEqual([true, false]);
  }
});

test("a class that an element has both when valid and when invalid stays once its error goes", () => {
  const wrappers = { default: { class: "row", invalidClass: "row bad", parts: ["control", "error"] } };
  const theme = { wrappers, input: "box", invalidControl: "box red", error: "say", invalidError: "say loud" };
  const page = formPage(Note.form(), { options: { theme } });
  const classes = () =>
    ["[data-field]", "#note_title", "[data-error=title]"].map((each) => page.all(each)[0].className);
  page.vm.$form.validate();
  expect(classes()).toEqual(["row bad", "box red", "say loud"]);
  page.type("title", "Hello");
  expect(classes()).toEqual(["row", "box", "say"]);
});

test("a class can be added to every part of a shipped theme", () => {
  const theme = Object.fromEntries(Object.entries(themes.bootstrap).map(([part, names]) => [part, `${names} wide`]));
  const page = staticPage(formFor(Note.form(), { theme }, (f) => f.input("title")));
  expect(page.control("title").className).toBe("form-control wide");
});

test("a wrapper may go by another name of its control", () => {
  const theme = { wrappers: { text: { class: "long", parts: ["control"] } } };
  const page = staticPage(formFor(Note.form(), { theme }, (f) => f.inputs()));
  expect(page.all("[data-field]").map(({ className }) => className)).toEqual(["kf-field", "long"]);
});

test("`as` renders the control that it is given, though a later one has the same name", () => {
  const first = defineControl("twin", { render: () => html`<b>first</b>` });
  defineControl("twin", { render: () => html`<b>second</b>` });
  const page = staticPage(
    formFor(Note.form(), (f) => [f.input("title", { as: first }), f.input("body", { as: "twin" })]),
  );
  expect(page.texts("b")).toEqual(["first", "second"]);
});

test("a control may be an instance of a class", () => {
  class Badge {
    #text = "new";
    render() {
      return html`<b>${this.#text}</b>`;
    }
  }
  const as = defineControl("badge", new Badge());
  expect(staticPage(formFor(Note.form(), (f) => f.input("title", { as }))).texts("b")).toEqual(["new"]);
});
