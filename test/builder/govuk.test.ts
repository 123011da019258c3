import { readFileSync } from "node:fs";
import { defineModel, field, hasMany } from "knockform";
import { describe, expect, test } from "vitest";
import { formPage } from "../support/jsdom-page.js";
import { govuk } from "./govuk-theme.js";
import { open, render } from "./page.js";

function fixture(component, name) {
  const file = new URL(
    `../../node_modules/govuk-frontend/dist/govuk/components/${component}/fixtures.json`,
    import.meta.url,
  );
  return JSON.parse(readFileSync(file, "utf8")).fixtures.find((each) => each.name === name);
}

/** Our hooks and bindings, the attributes that rules imply, and the control's name. GOV.UK's markup has no such. */
const OURS = /^(data-(bind|field|error|error-prefix|described|invalid-class)|aria-invalid|required|name|id)$/;

/** What a visitor gets: each element that is not hidden, with an id replaced by the place of the element that has it. */
function outline(root) {
  // The script gives a select an option for a blank, which the fixture's lacks.
  const isShown = (node) => !node.matches("[hidden], [hidden] *, [type=hidden], option:empty");
  const elements = [...root.querySelectorAll("*")].filter(isShown);
  const placesOf = (ids) => ids.split(" ").map((id) => elements.findIndex((each) => each.id === id));
  const describe = (node) => {
    if (node.nodeType === node.TEXT_NODE) return node.data.trim() || [];
    if (node.nodeType !== node.ELEMENT_NODE || !isShown(node)) return [];
    const attributes = [...node.attributes]
      .filter(
        ({ name, value }) => !OURS.test(name) && !(name === "value" && !value) && !/^(selected|checked)$/.test(name),
      )
      .map(({ name, value }) => [name, /^(for|aria-describedby)$/.test(name) ? placesOf(value) : value]);
    return { tag: node.localName, ...Object.fromEntries(attributes), inside: [...node.childNodes].flatMap(describe) };
  };
  return describe(root);
}

describe.each([
  ["input", "with error and hint", {}],
  ["textarea", "with hint and error message", { as: "textarea", rows: 5 }],
  ["select", "with hint text and error message", { includeBlank: false }],
  ["radios", "with hint and error message", { as: "radio" }],
  ["checkboxes", "with error message and hint", {}],
])("GOV.UK's %s from a theme", (component, name, inputOptions) => {
  const { options, html } = fixture(component, name);
  const choices = options.items?.map(({ text, value }) => [text, value ?? ""]);
  const values = choices?.map(([, value]) => String(value));
  const settings = {
    label: (options.label ?? options.fieldset.legend).text,
    hint: options.hint.text,
    options: choices,
    presence: { message: options.errorMessage.text },
  };
  const isList = component === "checkboxes";
  const Claim = defineModel("claim", {
    answer: isList ? field.list(field.string(), settings) : field.string(settings),
  });
  const block = (f) => f.input("answer", inputOptions);
  const [blank, filled] = isList ? [[], [values.at(-1)]] : ["", values?.at(-1) ?? "x"];
  const expected = outline(open(html).one(".govuk-form-group"));

  test("with an error from the server, it is the fixture", async () => {
    const page = render(await Claim.parse({ claim: { answer: blank } }), { theme: govuk }, block);
    expect(outline(page.one("[data-field]"))).toEqual(expected);
  });

  test("with an error from the browser, it is the fixture, and is as it was once that is mended", async () => {
    const page = formPage(Claim.form(), { block, options: { theme: govuk } });
    const shown = () => outline(page.all("[data-field]")[0]);
    const before = shown();
    expect(JSON.stringify(before)).not.toMatch(/-error|Error:/);
    await page.vm.$form.validate();
    expect(shown()).toEqual(expected);
    page.vm.answer(filled);
    expect(shown()).toEqual(before);
  });
});

test("a GOV.UK field without an error is the fixture", () => {
  const { options, html } = fixture("input", "with hint text");
  const Claim = defineModel("claim", { answer: field.string({ label: options.label.text, hint: options.hint.text }) });
  const page = render(Claim.form(), { theme: govuk }, (f) => f.input("answer"));
  expect(outline(page.one("[data-field]"))).toEqual(outline(open(html).one(".govuk-form-group")));
});

test("a bare control in an added row gets the theme's element for its messages", () => {
  const Line = defineModel("line", { name: field.string({ presence: true }) });
  const Order = defineModel("order", { lines: hasMany(Line) });
  const block = (f) => [f.fieldsFor("lines", (line) => line.textField("name")), f.addItem("lines")];
  const page = formPage(Order.form(), { block, options: { theme: govuk } });
  page.vm;
  page.press("add:lines");
  page.type("name", "x");
  page.type("name", "");
  expect(page.texts("input + p.govuk-error-message")).toEqual(["Error: can't be blank"]);
  expect(page.texts("p > .govuk-visually-hidden")).toEqual(["Error:"]);
});
