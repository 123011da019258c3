import { buttonTo, defineControl, defineModel, field, hasMany, html, themes } from "knockform";
import { describe, expect, test } from "vitest";
import { formPage } from "../support/jsdom-page.js";
import { brokenIds, render } from "./page.js";

const Line = defineModel("line", { product: field.string({ presence: true }) });
const Order = defineModel("order", {
  name: field.string({ presence: true, hint: "As on your card" }),
  note: field.text(),
  size: field.string({ options: ["s", "m"] }),
  gift: field.boolean(),
  card: field.string({ presence: { if: { gift: true } } }),
  password: field.password({ presence: true }),
  lines: hasMany(Line),
});

const column = { class: "column", invalidClass: "column-bad", parts: ["control", "error"] };
const inline = {
  tag: "li",
  class: "row",
  invalidClass: "row-bad",
  theme: { invalidControl: "bad" },
  parts: ["hint", "label", column],
};
const theme = { wrappers: { inline } };

/** An element's tags and classes, with those of the elements in it. */
const outline = ({ localName, classList, children }) =>
  [localName, ...classList].join(".") + (children.length ? `(${[...children].map(outline).join(" ")})` : "");

describe("wrappers", () => {
  const [valid, invalid] = [
    "li.row(div.kf-hint label.kf-label div.column(input.kf-input div.kf-error))",
    "li.row.row-bad(div.kf-hint label.kf-label div.column.column-bad(input.kf-input.bad div.kf-error))",
  ];
  const block = (f) => [f.input("name", { wrapper: "inline" }), f.input("note")];

  test("a field picks one by name, and the others keep the default", async () => {
    const page = render(await Order.parse({ order: { name: "" } }), { theme }, block);
    expect(page.all("[data-field]").map(outline)).toEqual([
      invalid,
      "div.kf-field(label.kf-label textarea.kf-input div.kf-error)",
    ]);
    expect(page.all("[wrapper]")).toEqual([]);
  });

  test("the browser marks and clears an error as the server does", () => {
    const page = formPage(Order.form({ name: "Ana" }), { block, options: { theme } });
    const shown = () => outline(page.all("li.row")[0]);
    page.vm;
    expect(shown()).toBe(valid);
    page.type("name", "");
    expect(shown()).toBe(invalid);
    page.type("name", "Bo");
    expect(shown()).toBe(valid);
  });

  test("rows that share markup each get the wrapper that they ask for", () => {
    const page = render(Order.form({ lines: [{}, {}, {}] }), { theme }, (f) =>
      f.fieldsFor("lines", (line) => line.input("product", { wrapper: line.index === 1 ? "inline" : "default" })),
    );
    expect(page.all("[data-field]").map(({ localName }) => localName)).toEqual(["div", "li", "div"]);
  });

  test("a part that the wrapper lacks leaves the control named and its messages shown", async () => {
    const options = { theme: { wrappers: { default: { parts: ["control"] } } } };
    const page = render(await Order.parse({ order: { name: "" } }), options, (f) => f.input("name"));
    expect(page.one("#order_name").getAttribute("aria-label")).toBe("Name");
    expect(page.texts("[data-error=name]")).toEqual(["can't be blank"]);
    expect(brokenIds(page)).toEqual([]);
  });

  test("a group in a wrapper that is no fieldset is still a named group", () => {
    const page = render(Order.form(), { theme }, (f) => f.input("size", { as: "radio", wrapper: "inline" }));
    expect(page.attrs("li[role=group]", "aria-label")).toEqual(["Size"]);
    expect(page.all("legend")).toEqual([]);
  });

  test.each(Object.keys(themes))("a copy of the %s theme through JSON renders as its name does", (name) => {
    const markup = (theme) => render(Order.form(), { theme, method: "get" }, (f) => f.inputs()).form.outerHTML;
    expect(markup(JSON.parse(JSON.stringify(themes[name])))).toBe(markup(name));
  });
});

describe("f.hint and f.inputField", () => {
  test("they give the parts of f.input one by one", () => {
    const whole = render(Order.form(), (f) => f.input("name")).one("[data-field]").innerHTML;
    const parts = render(
      Order.form(),
      (f) => html`<main>${f.inputField("name", { hint: true })}${f.hint("name")}</main>`,
    );
    expect(parts.one("main").children).toHaveLength(2);
    expect(whole).toContain(parts.one("main").innerHTML);
  });

  test("a hint must be a string of its own, and is left out if there is none", () => {
    const page = render(Order.form(), (f) => [f.hint("note"), f.hint("size", "<b>", { class: "small" })]);
    expect(page.all(".kf-hint").map(({ outerHTML }) => outerHTML)).toEqual([
      '<div id="order_size-hint" class="kf-hint small">&lt;b&gt;</div>',
    ]);
  });
});

describe("marks", () => {
  const marked = (marks, record?, locale?) => {
    const names = ["name", "note", "gift", "card", "password"];
    const page = render(Order.form(record), { theme: { marks }, locale }, (f) => [
      f.inputs(...names),
      f.input("size", { as: "radio" }),
    ]);
    return page.all(".kf-mark").map(({ parentNode }) => parentNode.textContent);
  };

  test("there are none unless the theme asks", () => expect(marked(undefined)).toEqual([]));

  test("a required field has one, but not a password that is stored", () => {
    expect(marked("required")).toEqual(["Name (required)", "Password (required)"]);
    expect(marked("required", { id: 1 }, "de")).toEqual(["Name (Pflichtfeld)"]);
  });

  test("an optional field has one, but not a checkbox or a field that may become required", () => {
    expect(marked("optional")).toEqual(["Note (optional)", "Size (optional)"]);
  });
});

describe("safe HTML as a choice's label", () => {
  const label = html`Small <small>two &amp; up</small>`;
  const Plan = defineModel("plan", { size: field.string(), own: field.string({ options: () => [[label, "s"]] }) });

  test.each([
    ["labelMethod", (f) => f.input("size", { as: "radio", collection: ["s"], labelMethod: () => label })],
    ["a pair", (f) => f.input("size", { as: "radio", collection: [[label, "s"]] })],
    ["an object", (f) => f.input("size", { as: "radio", collection: [{ label, value: "s" }] })],
    ["the field's options", (f) => f.input("own", { as: "radio" })],
    ["f.label", (f) => f.label("own", { value: "s" })],
    [
      "a block",
      (f) =>
        f.collectionRadioButtons(
          "size",
          ["s"],
          String,
          () => label,
          (b) => b.label(html`${b.text}`),
        ),
    ],
  ])("stays markup from %s", (_, block) => {
    expect(render(Plan.form(), block).texts("label small")).toEqual(["two & up"]);
  });

  test("an option shows its text, and a label that is text stays text", () => {
    const collection = [
      [label, "s"],
      ["<b>Big</b>", "b"],
    ];
    const page = render(Plan.form(), (f) => [
      f.select("size", collection),
      f.input("size", { as: "radio", collection }),
    ]);
    expect(page.texts("option")).toEqual(["", "Small two & up", "<b>Big</b>"]);
    expect(page.all("b")).toEqual([]);
  });
});

describe("a wrong option is refused with its name", () => {
  const later = () => true;

  test.each([
    [(f) => f.input("name", { wrapper: "inlin" }), /no wrapper "inlin". Did you mean "inline"/],
    [(f) => f.input("name", { as: "stas" }), /no control "stas"/],
    [(f) => f.input("name", { inputHtml: "wide" }), /"inputHtml" must be an object/],
    [(f) => f.input("name", { error: later }), /"error" must be true or false/],
    [(f) => f.input("size", { collection: "s,m" }), /"collection" must be a list/],
    [(f) => f.input("name", { disabled: later }), /"disabled" must be a value, not a function/],
    [(f) => f.select("size", null, { prompt: {} }), /"prompt" must be a string/],
    [(f) => f.fieldsFor("lines", { spare: later }, () => ""), /"spare" must be true or false/],
    [() => buttonTo("Go", "/go", { confirm: later }), /"confirm" must be a string/],
    [() => defineControl("dial", { layout: "grup", render: later }), /"layout" must be one of/],
    [() => defineControl("dial", { options: { label: "" }, render: later }), /cannot have an option "label"/],
    [() => defineControl("dial", {}), /with render/],
  ])("in a helper: %#", (block, message) => expect(() => render(Order.form(), { theme }, block)).toThrow(message));

  test.each([
    [{ remote: later }, /"remote" must be true or false/],
    [{ html: "wide" }, /"html" must be an object/],
    [{ theme: { input: later } }, /"input" must be a value/],
    [{ theme: { marks: "all" } }, /"marks" must be one of/],
    [{ theme: { errorTag: "p class" } }, /"errorTag" must be the name of an element/],
    [{ theme: { wrappers: { a: ["label", "control"] } } }, /needs parts/],
    [{ theme: { wrappers: { a: { parts: ["label", "input"] } } } }, /no part "input"/],
    [{ theme: { wrappers: { a: { parts: ["label"] } } } }, /needs "control"/],
    [{ theme: { wrappers: { a: { parts: ["label", "choice"] } } } }, /has the label twice/],
  ])("in formFor: %j", (options, message) => expect(() => render(Order.form(), options, () => "")).toThrow(message));
});
