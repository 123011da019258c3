import { defineModel, defineType, field, hasMany, html, raw } from "knockform";
import { describe, expect, test } from "vitest";
import { attributesOf, brokenIds, render } from "./page.js";

/** A form with the one field `x`. */
const model = (definition) => defineModel("a", { x: definition });
const stored = (definition, x, options?) => model(definition).form({ id: 1, x }, options);
const input = (f) => f.input("x");
const picked = (page) => page.all(":checked").map((each) => each.value);

const percent = defineType("percent", { parse: (text) => Number.parseInt(text, 10), format: (value) => `${value}%` });
const people = [
  { id: 7, name: "Ana", town: "Oslo" },
  { id: 8, name: "Bo", town: "Rome" },
];

describe("f.input", () => {
  test.each([
    ["a string", field.string(), "Hi", "text", "Hi"],
    ["text", field.text(), "\nHi", "textarea", "\nHi"],
    ["an email", field.string({ email: true }), "a@b.example", "email", "a@b.example"],
    ["a URL", field.string({ url: true }), "https://b.example", "url", "https://b.example"],
    ["an integer", field.integer(), 1234, "text", "1234"],
    ["an integer too large for a number", field.integer(), 2n ** 60n + 1n, "text", "1152921504606846977"],
    ["a float", field.float(), 0.5, "text", "0.5"],
    ["a decimal", field.decimal({ scale: 2 }), "3.5", "text", "3.50"],
    ["a boolean", field.boolean(), true, "checkbox", "1"],
    ["a date", field.date(), new Date("2030-12-31"), "date", "2030-12-31"],
    ["a time", field.time(), "14:30:00", "time", "14:30"],
    [
      "a datetime",
      field.datetime({ timeZone: "Asia/Tokyo" }),
      "2030-01-01T20:00Z",
      "datetime-local",
      "2030-01-02T05:00",
    ],
    ["a password", field.password(), "secret", "password", ""],
    ["a file", field.file(), null, "file", ""],
    ["a list", field.list(field.integer()), [1, 2], "textarea", "1\n2"],
    ["options", field.integer({ options: [1, 2] }), 2, "select-one", "2"],
    ["a declared control", field.string({ control: "tel" }), "112", "tel", "112"],
    ["a custom type", percent(), 15, "text", "15%"],
  ])("renders a labelled control for %s", (_, definition, x, type, value) => {
    const page = render(stored(definition, x), input);
    const control = page.one("[data-field=x] #a_x");
    expect([control.name, control.type, control.value]).toEqual(["a[x]", type, value]);
    expect(page.texts("label[for=a_x]")).toEqual(["X"]);
    expect(attributesOf(page.one("[data-field=x] > [data-error=x]"))).toMatchObject({
      id: "a_x-error",
      hidden: "hidden",
    });
  });

  test("puts a group in a fieldset with a legend, and ties the hint to each choice", () => {
    const page = render(stored(field.list(field.string(), { options: ["a", "b"], hint: "Any" }), ["b"]), input);
    expect(page.texts("fieldset[data-field=x] > legend")).toEqual(["X"]);
    expect(page.attrs("[type=checkbox]", "aria-describedby")).toEqual(["a_x-hint", "a_x-hint"]);
    expect([picked(page), page.one("#a_x-hint").textContent, brokenIds(page)]).toEqual([["b"], "Any", []]);
  });

  test("words a boolean's choices as yes and no", () => {
    for (const as of ["radio_buttons", "select"]) {
      const page = render(stored(field.boolean(), false), (f) => f.input("x", { as }));
      expect([page.texts("fieldset label, option[value$=e]"), picked(page)]).toEqual([["Yes", "No"], ["false"]]);
    }
  });

  test("gives each part its own attributes", () => {
    const parts = { labelHtml: { class: "l" }, hintHtml: { class: "h" }, errorHtml: { class: "e" } };
    const options = { label: raw("<b>B</b>"), hint: "H", placeholder: "P", inputHtml: { id: "own", class: "i" } };
    const page = render(stored(field.string()), (f) =>
      f.input("x", { ...parts, ...options, wrapperHtml: { class: "w", bind: "visible: shown" } }),
    );
    const wrapper = page.one(".kf-field.w");
    expect([...wrapper.children].map((each) => each.className)).toEqual([
      "kf-label l",
      "kf-input i",
      "kf-hint h",
      "kf-error e",
    ]);
    expect([wrapper.dataset.bind, page.one("#own").placeholder, page.texts("[for=own] b")]).toEqual([
      "visible: shown",
      "P",
      ["B"],
    ]);
  });

  test("still names a control whose label is off", () => {
    const page = render(stored(field.string({ hint: "H" })), (f) => f.input("x", { label: false, hint: false }));
    expect([page.all("label, .kf-hint"), page.attrs("#a_x", "aria-label")]).toEqual([[], ["X"]]);
  });

  test("lets a block stand for the control", () => {
    const page = render(stored(field.integer(), 3), (f) => f.input("x", () => html`${f.numberField("x")} kg`));
    expect([page.one("[data-field=x] label + input").type, page.texts("[data-field]")]).toEqual(["number", ["X kg"]]);
  });

  test.each([
    [{ collection: people }, ["", "Ana", "Bo"]],
    [{ collection: people, labelMethod: "town", includeBlank: false }, ["Oslo", "Rome"]],
    [{ collection: [7, 8], labelMethod: (n) => `No. ${n}`, prompt: "Pick" }, ["No. 7", "No. 8"]],
    [{ collection: new Map([["Eight", 8]]) }, ["", "Eight"]],
    [{ collection: { None: null, Eight: 8 } }, ["None", "Eight"]],
  ])("takes a collection as simple_form does (%#)", (options, labels) => {
    const page = render(stored(field.integer(), 8), (f) => f.input("x", options));
    expect([page.texts("option"), picked(page)]).toEqual([labels, ["8"]]);
  });

  test("takes selected and disabled values", () => {
    const page = render(stored(field.integer({ options: [1, 2, 3] }), 1), (f) =>
      f.input("x", { selected: 2, disabled: [3] }),
    );
    expect([picked(page), page.attrs("[disabled]", "value")]).toEqual([["2"], ["3"]]);
  });

  test("shows a currency's sign, a time zone and how to write a list", () => {
    expect(render(stored(field.decimal({ currency: "EUR" })), input).texts(".kf-affix")).toEqual(["€"]);
    expect(render(stored(field.datetime({ timeZone: "UTC" })), input).texts(".kf-hint")).toEqual(["Time zone: UTC"]);
    expect(render(stored(field.list(field.string())), input).texts(".kf-hint")).toEqual(["One per line"]);
  });
});

describe("rules become attributes", () => {
  const RULED = ["required", "minlength", "maxlength", "pattern", "min", "max", "step", "accept", "inputmode"];
  test.each([
    [field.string({ presence: true, length: { in: [2, 9] } }), "textField", { required: "required", minlength: "2" }],
    [field.string({ format: /^\d+$/ }), "textField", { pattern: "\\d+" }],
    [field.string({ format: /^a|b$/ }), "textField", { pattern: "[\\s\\S]*(?:^a|b$)[\\s\\S]*" }],
    [field.string({ format: /^a$/i }), "textField", {}],
    [field.string({ presence: { if: () => true } }), "textField", {}],
    [field.string({ presence: { on: "update" } }), "textField", {}],
    [field.string({ presence: true }), "hiddenField", {}],
    [field.integer({ numericality: { greaterThan: 0, lessThanOrEqualTo: 9 } }), "numberField", { min: "1", max: "9" }],
    [field.integer({ numericality: { greaterThan: 0 } }), "input", { inputmode: "numeric" }],
    [field.decimal({ scale: 2 }), "numberField", { step: "0.01" }],
    [field.float(), "rangeField", { step: "any" }],
    [field.boolean({ acceptance: true }), "checkBox", { required: "required" }],
    [field.list(field.string(), { presence: true, options: ["a"] }), "input", {}],
    [field.file({ accept: ["image/*", ".pdf"] }), "fileField", { accept: "image/*,.pdf" }],
  ])("case %#", (definition, helper, wanted) => {
    const page = render(model(definition).form(), (f) => f[helper]("x"));
    const attributes = Object.entries(attributesOf(page.one("[data-bind]")));
    expect(Object.fromEntries(attributes.filter(([name]) => RULED.includes(name)))).toEqual(wanted);
    expect(page.form.noValidate).toBe(true);
  });
});

describe("a value survives its control", () => {
  test.each([
    [field.integer(), "numberField", "12x", "text"],
    [field.date(), "dateField", "2030-02-30", "text"],
    [field.time(), "input", "noon", "text"],
    [field.decimal({ scale: 2 }), "numberField", "1.234", "number"],
    [field.integer(), "input", " 1,000 ", "text"],
    [field.list(field.integer()), "input", "1\nx", "textarea"],
  ])("input is shown again as typed (%#)", async (definition, helper, typed, type) => {
    const form = await model(definition).parse(new URLSearchParams({ "a[x]": typed }));
    expect(render(form, (f) => f[helper]("x")).one("#a_x")).toMatchObject({ value: typed, type });
  });

  test("a refused number input is not read as thousands when it is sent again in German", async () => {
    const A = model(field.decimal({ scale: 2 }));
    let page = render(A.form(null, { locale: "de" }), (f) => f.numberField("x"));
    page.one("#a_x").value = "1.234";
    page = render(await A.parse(page.body()), (f) => f.numberField("x"));
    expect([...(await A.parse(page.body())).errors]).toMatchObject([{ code: "too_many_decimals" }]);
  });

  test("numbers are written in the page's language, whichever they were typed in", async () => {
    const A = model(field.float());
    const german = render(A.form({ x: 1234.5 }, { locale: "de" }), input);
    expect(german.one("#a_x").value).toBe("1234,5");
    const form = await A.parse(german.body(), { locale: "en" });
    expect(render(form, input).one("#a_x").value).toBe("1234.5");
    expect(render(form, { locale: "fr" }, input).one("#a_x").value).toBe("1234,5");
  });

  test.each([
    ["colorField", "tomato"],
    ["numberField", "six"],
    ["monthField", "2030-13"],
    ["weekField", "soon"],
  ])("%s gives way to a text input for the stored %s", (helper, value) => {
    expect(render(stored(field.string(), value), (f) => f[helper]("x")).one("#a_x")).toMatchObject({
      type: "text",
      value,
    });
  });

  test("a stored value that is no longer offered stays chosen, and nothing is chosen for the visitor", () => {
    const size = field.string({ options: ["s", "m"] });
    expect(picked(render(stored(size, "xl"), (f) => f.select("x")))).toEqual(["xl"]);
    expect(picked(render(stored(size, null), (f) => f.select("x")))).toEqual([""]);
  });

  test("options come from the context, which stays on the server", () => {
    const form = stored(field.integer({ options: ({ ids }) => ids }), 2, { context: { ids: [1, 2], key: "hush" } });
    const page = render(form, (f) => f.select("x"));
    expect(page.texts("option")).toEqual(["1", "2"]);
    expect(page.root.innerHTML).not.toContain("hush");
  });

  test.each([
    ["a group", (f, options) => f.collectionCheckBoxes("x", people, "id", "name", options)],
    ["a select", (f, options) => f.collectionSelect("x", people, "id", "name", options)],
  ])("%s can be emptied, and keeps a disabled choice", async (_, helper) => {
    const A = model(field.list(field.integer()));
    const record = { id: 1, x: [7, 8] };
    for (const disabled of [[], [7]]) {
      const page = render(A.form(record), (f) => helper(f, { disabled }));
      for (const each of page.all(":checked:not([disabled])")) Object.assign(each, { checked: false, selected: false });
      expect((await A.parse(page.body(), { record })).values.x).toEqual(disabled);
    }
  });

  test("a disabled checkbox posts nothing, so its value stays", () => {
    expect(render(stored(field.boolean(), true), (f) => f.checkBox("x", { disabled: true })).body()).not.toContain(
      "%5Bx",
    );
  });

  test("a field is locked exactly when the server would ignore it", () => {
    const A = defineModel("a", {
      fixed: field.string({ readOnly: true }),
      born: field.integer({ createOnly: true, options: [1] }),
      once: field.boolean({ setOnce: true }),
    });
    const locked = (record) => render(A.form(record), (f) => f.inputs()).attrs("[readonly], [disabled]", "name");
    expect(locked({ once: true })).toEqual(["a[fixed]"]);
    expect(locked({ id: 1 })).toEqual(["a[fixed]", "a[born]"]);
    expect(locked({ id: 1, once: true })).toEqual(["a[fixed]", "a[born]", "a[once]", "a[once]"]);
  });
});

describe("choices", () => {
  test("each label ticks its own choice, however alike the values or the fields' names", () => {
    const values = ["++", "--", "+-", "A", "a", "a--2", "1.0", "1 0", "Да", "да", "big", "a-hint", ""];
    const A = defineModel("a", {
      x: field.string({ options: values, control: "radio" }),
      x_big: field.string(),
      x_a: field.string({ hint: "H" }),
    });
    const page = render(A.form(), (f) => f.inputs());
    expect(page.all("fieldset label").map((label) => label.control.value)).toEqual(values);
    expect(brokenIds(page)).toEqual([]);
  });

  test("a label with a value finds its radio button and that choice's words", () => {
    const form = stored(field.string({ options: [["Plus", "+"]] }));
    const page = render(form, (f) =>
      ["+", "*", "extra_large"].map((value) => [f.label("x", { value }), f.radioButton("x", value)]),
    );
    expect(page.all("label").map((label) => [label.textContent, label.control.value])).toEqual([
      ["Plus", "+"],
      ["*", "*"],
      ["Extra large", "extra_large"],
    ]);
  });

  test("an id given to a group goes before each choice's", () => {
    const page = render(stored(field.integer()), (f) =>
      f.collectionRadioButtons("x", people, "id", "name", {}, { id: "who" }),
    );
    expect([page.attrs("[type=radio]", "id"), brokenIds(page)]).toEqual([["who_7", "who_8"], []]);
  });

  test("a block lays out each choice, and a stored value without an item is still kept", () => {
    const page = render(stored(field.integer(), 9), (f) =>
      f.collectionRadioButtons("x", people, "id", "name", (b) =>
        b.label({ class: "card" }, () => html`${b.radioButton({ class: "dot" })}${b.text} of ${b.object.town}`),
      ),
    );
    expect([page.texts(".card"), page.attrs(".card > .dot", "value"), picked(page)]).toEqual([
      ["Ana of Oslo", "Bo of Rome"],
      ["7", "8"],
      ["9"],
    ]);
  });

  test("groupedCollectionSelect makes a group of each record's items", () => {
    const teams = [{ title: "Cooks", people }];
    const page = render(stored(field.integer(), 8), (f) =>
      f.groupedCollectionSelect("x", teams, "people", "title", "id", "name"),
    );
    expect([page.texts("[label=Cooks] > option"), picked(page)]).toEqual([["Ana", "Bo"], ["8"]]);
  });

  test("a checkbox with words of its own follows a boolean", async () => {
    const A = model(field.boolean());
    for (const x of [true, false]) {
      const page = render(A.form({ x }), (f) => f.checkBox("x", {}, "yes", "no"));
      expect((await A.parse(page.body())).values.x).toBe(x);
    }
  });
});

describe("attributes and bindings", () => {
  const control = (options, helper = "textField") =>
    render(stored(field.string()), (f) => f[helper]("x", options)).one("#a_x");

  test.each([
    [undefined, "value: x"],
    [{ "data-bind": "enable: on" }, "value: x, enable: on"],
    [{ data: { bind: "enable: on" }, bind: "css: look" }, "value: x, enable: on, css: look"],
    [
      { bind: "attr: { a: { b: 1 }, value: y }, hint: ', value: z'" },
      "value: x, attr: { a: { b: 1 }, value: y }, hint: ', value: z'",
    ],
    [{ bind: "textInput: x" }, "textInput: x"],
    [{ bind: false, "data-bind": "mine: x" }, "mine: x"],
    [{ bind: false }, null],
  ])("%o binds %s", (options, binding) => {
    expect([control(options).getAttribute("data-bind"), control(options).hasAttribute("bind")]).toEqual([
      binding,
      false,
    ]);
  });

  test("each control has Knockout's own binding, and odd names are quoted", () => {
    const A = defineModel("a", {
      "first-name": field.string(),
      class: field.boolean(),
      größe: field.string({ options: ["s"], control: "radio" }),
      ids: field.list(field.integer(), { options: [1], control: "select" }),
      "side-notes": hasMany(model(field.text())),
    });
    const page = render(A.form({ "side-notes": [{}] }), (f) => f.inputs());
    expect(page.attrs("[data-bind]", "data-bind")).toEqual([
      "value: $data['first-name']",
      "checked: $data['class']",
      "checked: $data['größe']",
      "selectedOptions: ids",
      "value: x",
    ]);
  });

  test("attributes are taken as JavaScript writes them", () => {
    const element = control({ class: ["a", { b: true, c: false }, null], disabled: 0, maxLength: 3, pattern: /\d+/ });
    expect(element).toMatchObject({ className: "a b", disabled: false, maxLength: 3, pattern: "\\d+" });
    expect(control({ in: [1, 5] }, "numberField")).toMatchObject({ min: "1", max: "5" });
  });

  test("a Date as a limit is in the field's time zone", () => {
    const page = render(stored(field.datetime({ timeZone: "Asia/Tokyo" })), (f) =>
      f.datetimeField("x", { min: new Date(0) }),
    );
    expect(page.one("#a_x").min).toBe("1970-01-01T09:00:00");
  });

  test("a label and a button take a block for their content", () => {
    const page = render(stored(field.string()), (f) => [
      f.label("x", { class: "big" }, (text) => html`<b>${text}</b>`),
      f.label("x", () => '<input name="x">'),
      f.button({ name: "go" }, () => raw("<i>Go</i>")),
    ]);
    expect(page.texts(".big > b, label:not(.big), [name=go] > i")).toEqual(["X", '<input name="x">', "Go"]);
  });
});

describe("secrets and files", () => {
  const User = defineModel("user", { password: field.password({ presence: true, confirmation: true }) });
  const report = { name: "report.pdf", type: "application/pdf", size: 9, url: "/files/1" };

  test("a password is in no markup or JSON, typed or stored, under any helper", async () => {
    const record = { id: 1, password: "hush-stored", password_digest: "hush-digest" };
    const form = await User.parse("user[password]=hush-typed&user[password_confirmation]=hush%00", { record });
    form.conflict(record);
    const page = render(form, (f) => [
      f.inputs(),
      f.textField("password"),
      f.hiddenField("password"),
      f.textArea("password"),
    ]);
    expect(page.attrs("[type=password]", "name")).toEqual(["user[password]", "user[password_confirmation]"]);
    expect(page.root.innerHTML).not.toContain("hush");
  });

  test("a password or file is required only until one is stored", () => {
    const required = (form) => render(form, (f) => f.inputs()).all("[required]").length;
    expect([required(User.form()), required(User.form({ id: 1 }))]).toEqual([1, 0]);
    expect([null, report].map((file) => required(stored(field.file({ presence: true }), file)))).toEqual([1, 0]);
  });

  test("a stored file is removed by its box, which stays ticked when the form comes back", async () => {
    const A = model(field.list(field.file()));
    const record = { id: 1, x: [report, { ...report, name: "b.pdf", url: "/files/2" }] };
    const page = render(A.form(record), input);
    expect(page.one("[type=file]")).toMatchObject({ name: "a[x][]", multiple: true });
    expect(page.texts("[data-files=x] label")).toEqual([" Remove report.pdf", " Remove b.pdf"]);
    page.one('[value="/files/2"]').checked = true;
    const form = await A.parse(page.body(), { record });
    expect([form.values.x, picked(render(form, input))]).toEqual([[report], ["/files/2"]]);
  });

  test("a form that comes back asks for its upload again", async () => {
    const body = new FormData();
    body.set("a[x]", new File(["contents"], "<cv>.pdf"));
    const page = render(await model(field.file()).parse(body), input);
    expect([page.one(".kf-note").textContent, page.json().record.x]).toEqual([
      expect.stringContaining("Choose <cv>.pdf again"),
      null,
    ]);
  });

  test("a file input makes the form multipart, even in a row that is still to be added", () => {
    const Album = defineModel("album", { photos: hasMany(model(field.file())) });
    expect(render(Album.form(), (f) => f.inputs()).form.enctype).toBe("multipart/form-data");
  });
});
