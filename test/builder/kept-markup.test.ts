import fc from "fast-check";
import {
  addTranslations,
  defineModel,
  defineRule,
  FormBuilder,
  field,
  formFor,
  hasMany,
  html,
  themes,
} from "knockform";
import { describe, expect, test } from "vitest";
import { afresh, HELPERS, replacing } from "./builders.js";
import { render } from "./page.js";

describe("a form that follows another of its model", () => {
  const Note = defineModel("note", { title: field.string(), weight: field.float() });
  const title = (f) => f.input("title");

  test("has its own value, ids and options", () => {
    render(Note.form({ id: 1, title: "First" }), (f) => f.input("title", { hint: "For the first" }));
    for (const text of ["<Second>", "", null]) {
      const form = Note.form({ id: 2, title: text });
      const page = render(form, { namespace: "b" }, (f) => f.input("title", { hint: "For the second" }));
      expect(page.attrs("#b_note_title", "value")).toEqual([text]);
      expect(page.texts("#b_note_title-hint")).toEqual(["For the second"]);
      expect(page.root.innerHTML).not.toMatch(/first/i);
    }
  });

  test("has its own options where those are inherited", () => {
    for (const label of ["For Ann", "For Bob"]) {
      const page = render(Note.form(), (f) => f.input("title", Object.create({ label })));
      expect(page.texts("label")).toEqual([label]);
    }
  });

  test("has the hidden input that says how its number is posted", () => {
    for (const weight of [1.5, 2.5, 3.5]) {
      const page = render(Note.form({ weight }, { locale: "de" }), (f) => f.input("weight", { as: "number" }));
      expect(page.attrs('[name="note[_controls][note.weight]"]', "value")).toEqual(["number"]);
    }
  });

  test("shows translations that were added in between", () => {
    const Memo = defineModel("keptMemo", { title: field.string() });
    expect(render(Memo.form(), title).texts("label")).toEqual(["Title"]);
    addTranslations({ en: { helpers: { label: { keptMemo: { title: "Heading" } } } } });
    expect(render(Memo.form(), title).texts("label")).toEqual(["Heading"]);
  });

  test("follows an application's theme that has changed", () => {
    const theme = { ...themes.default };
    for (const name of ["wide", "narrow"]) {
      theme.input = name;
      expect(render(Note.form(), { theme }, title).attrs("#note_title", "class")).toEqual([name]);
    }
  });

  test("asks an application's rule for its attributes again", () => {
    let today = "";
    const past = defineRule("keptPast", () => true, { attributes: () => ({ max: today }) });
    const Visit = defineModel("visit", { day: field.date({ validate: past() }) });
    for (today of ["2030-01-01", "2030-01-02"]) {
      expect(render(Visit.form(), (f) => f.input("day")).attrs("#visit_day", "max")).toEqual([today]);
    }
  });

  test("calls a helper that a class field or a changed prototype has replaced", () => {
    const stock = FormBuilder.prototype.label;
    function byTitle(name) {
      return stock.call(this, name, this.object.title);
    }
    class WithField extends FormBuilder {
      override label = byTitle;
    }
    const labels = (options) =>
      ["One", "Two"].flatMap((text) => render(Note.form({ title: text }), options, title).texts("label"));
    formFor(Note.form({ title: "Earlier" }), title);
    expect(labels({ builder: WithField })).toEqual(["One", "Two"]);
    FormBuilder.prototype.label = byTitle;
    try {
      expect(labels({})).toEqual(["One", "Two"]);
    } finally {
      FormBuilder.prototype.label = stock;
    }
  });
});

test("a form is the same whatever forms came before it", async () => {
  const members = {
    name: field.string({ presence: { on: "update" }, hint: "In full" }),
    code: field.string({ createOnly: true }),
    pin: field.password({ presence: true }),
    price: field.decimal({ currency: "EUR" }),
    count: field.integer(),
    at: field.datetime({ timeZone: ({ zone }) => zone }),
    team: field.string({ options: ({ teams }) => teams }),
    ownerId: field.integer({
      lookup: { search: () => [], find: (ids, { teams }) => ids.map((value) => ({ value, label: teams[0] })) },
    }),
    why: field.string({ when: { count: 2 } }),
    total: field.integer({ compute: ({ count }) => count }),
  };
  const names = Object.keys(members);
  const lines = hasMany(defineModel("line", members));
  const steps = { first: names.slice(0, 5), second: [...names.slice(5), "lines"] };
  const models = [undefined, { steps }].map((options) => defineModel("job", { ...members, lines }, options));
  const values = fc.constantFrom(
    {},
    { name: "Ann <a>", code: "A", price: "1234.50", count: 1, at: new Date(1e12), team: "red", ownerId: 1 },
    { name: "Bob\nB", code: "", price: "2.00", count: 2, at: new Date(0), team: "blue", ownerId: 2, why: "So" },
  );
  const request = fc.record({
    model: fc.constantFrom(...models),
    stored: fc.boolean(),
    root: values,
    rows: fc.array(values, { maxLength: 3 }),
    posted: fc.constantFrom(undefined, { count: "x", name: "" }, { price: "3", at: "" }),
    intent: fc.constantFrom("save", "add:lines"),
    locale: fc.constantFrom("en", "de", "ar"),
    zone: fc.constantFrom("UTC", "Asia/Tokyo"),
    teams: fc.constantFrom(["red"], ["blue", "green"]),
    given: fc.constantFrom(undefined, { label: "Ann's" }, { label: "Bob's" }, { as: "number" }, { as: "hidden" }),
    replaced: fc.oneof(fc.constant([]), fc.subarray(HELPERS)),
    options: fc.record({
      namespace: fc.constantFrom(undefined, "side"),
      theme: fc.constantFrom("default", "bootstrap", { input: "own" }),
      method: fc.constantFrom("post", "post", "get"),
    }),
  });
  const property = fc.asyncProperty(request, async ({ model, stored, root, rows, posted, intent, ...rest }) => {
    const { locale, zone, teams, given, replaced, options } = rest;
    const withId = (each, at) => (stored ? { ...each, id: at + 1 } : each);
    const record = withId({ ...root, lines: rows.map(withId) }, 0);
    const settings = { locale, context: { zone, teams } };
    const body = { _intent: intent, job: posted, ...(model.steps && { _step: "first" }) };
    const form = posted ? await model.parse(body, { ...settings, record }) : model.form(record, settings);
    const inputs = (f) => names.map((name) => f.input(name, name === "total" ? undefined : given));
    const block = (f) => (model.steps ? f.inputs() : [inputs(f), f.fieldsFor("lines", inputs)]);
    const markup = (builder) =>
      String(formFor(form, { ...options, builder }, block)).replace(/"_submission" value="[^"]*"/, "");
    expect(markup(replacing(replaced))).toBe(markup(afresh(replacing(replaced))));
  });
  await fc.assert(property, { seed: 15, numRuns: 200, endOnFailure: true });
});

describe("rows of one model", () => {
  const Item = defineModel("item", { text: field.string() });
  const List = defineModel("list", { items: hasMany(Item) });
  const form = List.form({ items: [{ text: "a" }, { text: "b" }] });

  test("call a helper that only their own builders have replaced", () => {
    class Numbered extends FormBuilder {
      constructor(scope) {
        super(scope);
        if (this.index !== null) this.label = (name) => super.label(name, `No. ${this.index}`);
      }
    }
    const page = render(form, { builder: Numbered }, (f) => f.fieldsFor("items", (item) => item.input("text")));
    expect(page.texts("label")).toEqual(["No. 0", "No. 1"]);
  });

  test("call a subclass's control helper once for each control", () => {
    let calls = 0;
    class Counting extends FormBuilder {
      override textField(name, options) {
        return super.textField(name, { ...options, title: this.index === null ? null : ++calls });
      }
    }
    const page = render(form, { builder: Counting }, (f) => f.fieldsFor("items", (item) => item.input("text")));
    expect(page.attrs(".kf-input", "title")).toEqual(["1", "2"]);
  });

  test("have a subclass's label and error from their own builder, in the theme of their wrapper", () => {
    class Echoing extends FormBuilder {
      override label(name, _text, options) {
        return super.label(name, this.object.text, options);
      }
      override error(name) {
        return super.error(name, { title: this.index });
      }
    }
    const wrappers = { default: { parts: ["label", "control", "error"], theme: { label: "near", error: "below" } } };
    const block = (f) => f.fieldsFor("items", (item) => item.input("text"));
    const page = render(form, { builder: Echoing, theme: { wrappers } }, block);
    expect(page.texts("label.near")).toEqual(["a", "b"]);
    expect(page.attrs(".below", "title")).toEqual(["0", "1"]);
  });

  test("have the same comments, and copies of them, whether they are new or stored", () => {
    const Shelf = defineModel("shelf", { lists: hasMany(List) });
    const blocks = [() => html``, (list) => list.fieldsFor("items", (item) => item.input("text"))];
    for (const block of blocks) {
      const comments = (id) => {
        const lists = [{ id, items: [{ id, text: "a" }] }];
        const markup = String(formFor(Shelf.form({ lists }), (f) => html`<p>${f.fieldsFor("lists", block)}</p>`));
        return markup.match(/<!--.*?-->|data-kf[\w-]*=(?:"[^"]*"|[^\s>]*)/g);
      };
      expect(comments(undefined)).toEqual(comments(1));
    }
  });

  test("are skipped while blank where their own collection says so", async () => {
    const Mark = defineModel("mark", { colour: field.string({ control: "color" }) });
    const Chart = defineModel("chart", { fixed: hasMany(Mark), extra: hasMany(Mark, { rejectIf: "allBlank" }) });
    const page = render(Chart.form({ fixed: [{}], extra: [{}] }), (f) => f.inputs());
    expect((await Chart.parse(page.body())).values.extra).toEqual([]);
  });

  test("name their own parent's field in the note of a condition", () => {
    const Part = defineModel("part", { size: field.string({ when: { "../open": true } }) });
    const owner = (label) => defineModel(label, { open: field.boolean({ label }), parts: hasMany(Part) });
    const Shop = defineModel("shop", { doors: hasMany(owner("door")), lids: hasMany(owner("lid")) });
    const page = render(Shop.form({ doors: [{ parts: [{}] }], lids: [{ parts: [{}] }] }), (f) => f.inputs());
    expect(page.texts("[data-when-note]")).toEqual([
      "Applies only if “door” is “Yes”.",
      "Applies only if “lid” is “Yes”.",
    ]);
  });
});
