import { defineModel, field, hasMany } from "knockform";
import { describe, expect, test } from "vitest";
import { formPage } from "../support/jsdom-page.js";
import { brokenIds, render } from "./page.js";

const model = (x) => defineModel("a", { x });

/** A visitor without JavaScript, who gets the next page with each save. */
function visit(Model, record, block, first = Model.form(record)) {
  const visitor = {
    page: render(first, block),
    async save(more = "") {
      const form = await Model.parse(visitor.page.body() + more, { record });
      visitor.page = render(form, block);
      return form;
    },
  };
  return visitor;
}

const edit = (definition, x, block) => visit(model(definition), { id: 1, x }, block);
const as = (kind, more?) => (f) => f.input("x", { as: kind, ...more });

describe("a control that would change a stored value gives way to one that holds it", () => {
  test.each([
    [field.string({ email: true }), "ida@bücher.example", as("email"), "text", "ida@xn--bcher-kva.example"],
    [field.string(), " ida@b.example ", as("email"), "text", "ida@b.example"],
    [field.string({ trim: true }), " https://b.example", as("url"), "text", "https://b.example"],
    [field.string({ trim: true }), " a ", as("string"), "text", "a"],
    [field.integer(), 250, as("range"), "number", 100],
    [field.integer(), 7, as("range", { in: [0, 20], step: 5 }), "number", 5],
    [field.string(), "007", as("range"), "number", "7"],
    [field.string(), "1e999", as("number"), "text", "1"],
    [field.string(), "2031-W53", as("week"), "text", "2031-W52"],
    [field.string(), "a\nb", as("string"), "textarea", "ab"],
    [field.list(field.string()), ["a", "b"], as("string"), "textarea", ["ab"]],
  ])(
    "and the value can still be changed to what it would have become (%#)",
    async (definition, x, block, type, next) => {
      const visitor = edit(definition, x, block);
      expect(visitor.page.one("#a_x").type).toBe(type);
      expect((await visitor.save()).changes.fields).toEqual({});
      visitor.page.one("#a_x").value = String(next);
      expect((await visitor.save()).changes.fields).toEqual({ x: next });
    },
  );

  test.each([
    [field.string({ email: true }), "ida@b.example", as("email"), "email"],
    [field.integer(), 15, as("range", { in: [0, 20], step: 5 }), "range"],
    [field.decimal({ scale: 2 }), "0.30", as("range", { in: [-1, 1] }), "range"],
    [field.string(), "2032-W53", as("week"), "week"],
  ])("but not if it holds the value (%#)", (definition, x, block, type) => {
    expect(edit(definition, x, block).page.one("#a_x").type).toBe(type);
  });

  test("a list in an input with multiple has an input for each element", async () => {
    const visitor = edit(field.list(field.string()), ["north", "shore"], (f) => f.textField("x", { multiple: true }));
    expect([visitor.page.attrs("[type=text]", "value"), brokenIds(visitor.page)]).toEqual([["north", "shore"], []]);
    expect((await visitor.save()).changes.fields).toEqual({});
    visitor.page.all("[type=text]")[1].value = "coast";
    expect((await visitor.save()).values.x).toEqual(["north", "coast"]);
  });

  test("a select has a blank for a stored null, even if it is told to have none", async () => {
    const visitor = edit(field.string(), null, (f) => f.select("x", ["s", "m"], { includeBlank: false }));
    expect((await visitor.save()).changes.fields).toEqual({});
    visitor.page.one("select").value = "s";
    expect((await visitor.save()).changes.fields).toEqual({ x: "s" });
  });
});

describe("what a control posts by itself is no change", () => {
  test.each([
    [field.string(), "#FFAA0C", as("color")],
    [field.string(), null, as("color")],
    [field.integer(), null, as("range")],
    [field.string(), "2030-01-01T10:00:00", as("datetime")],
    [field.string(), "maybe", (f) => f.checkBox("x", {}, "yes", "no")],
    [field.string(), "true", (f) => f.checkBox("x")],
    [field.boolean(), null, (f) => f.checkBox("x", {}, "yes", "no")],
    [field.list(field.integer()), [8, 7, 8], as("checkboxes", { collection: [7, 8] })],
    [field.list(field.integer()), [8, 7], (f) => f.select("x", [7, 8])],
  ])("on the first page, or on one that comes back (%#)", async (definition, x, block) => {
    const visitor = edit(definition, x, block);
    for (const _ of [1, 2]) expect((await visitor.save()).changes.fields).toEqual({});
  });

  test.each([" ida@bücher.example", "ida@bücher.example"])(
    "from an email input of the page's own, for %j",
    async (x) => {
      const body = new URLSearchParams({ "a[x]": "ida@xn--bcher-kva.example" });
      const form = await model(field.string({ email: true })).parse(body, { record: { id: 1, x } });
      expect(form.changes.fields).toEqual({});
    },
  );

  test.each([
    [field.string(), "color", "#000000"],
    [field.integer(), "range", 50],
  ])("unless the visitor ticks the box for it (%#)", async (definition, kind, x) => {
    const visitor = edit(definition, null, as(kind));
    expect(visitor.page.texts("[data-use-shown]")).toEqual([" Use the value shown"]);
    visitor.page.one("[data-use-shown] input").checked = true;
    expect((await visitor.save()).changes.fields).toEqual({ x });
  });
});

test("a stored NUL that the script posts back as it is, is no change", async () => {
  const record = { id: 1, x: "a\0b" };
  const form = await model(field.string()).parse(new URLSearchParams({ "a[x]": record.x }), { record });
  expect([form.ok, form.changes.fields]).toEqual([true, {}]);
});

describe("a new row with a slider, a colour and a select that has no blank", () => {
  const Lamp = defineModel("lamp", {
    name: field.string(),
    level: field.integer(),
    tint: field.string(),
    size: field.string(),
  });
  const Room = defineModel("room", { lamps: hasMany(Lamp, { rejectIf: "allBlank" }) });
  const lamp = (l) => [
    l.input("name"),
    l.input("level", { as: "range" }),
    l.input("tint", { as: "color" }),
    l.select("size", ["s", "m"], { includeBlank: false }),
  ];
  const open = () => visit(Room, { id: 1 }, (f) => f.fieldsFor("lamps", lamp), Room.form({ id: 1, lamps: [{}] }));

  test("is blank while nothing is touched, also after another row is added", async () => {
    const visitor = open();
    await visitor.save("&_intent=add:lamps");
    expect(visitor.page.all("[type=range]")).toHaveLength(2);
    expect((await visitor.save()).values.lamps).toEqual([]);
  });

  test.each([
    ["[type=text]", "Desk", { name: "Desk", level: 50 }],
    ["[type=range]", "51", { name: "", level: 51 }],
  ])("is saved as it is shown once %s is changed", async (selector, value, wanted) => {
    const visitor = open();
    visitor.page.one(selector).value = value;
    expect((await visitor.save()).values.lamps).toEqual([{ ...wanted, tint: "#000000", size: "s" }]);
  });
});

describe("a blank from an input that does not post what it cannot read", () => {
  test.each([
    [field.date(), "2030-01-30", as("date")],
    [field.time(), "10:00", as("time")],
    [field.integer(), 4, as("number")],
  ])("removes a stored value only after the visitor is asked (%#)", async (definition, x, block) => {
    const visitor = edit(definition, x, block);
    visitor.page.one("#a_x").value = "";
    expect([...(await visitor.save()).errors]).toMatchObject([{ code: "emptied" }]);
    const form = await visitor.save();
    expect([form.ok, form.changes.fields]).toEqual([true, { x: null }]);
  });

  test("is asked about in any row, also after a row button was pressed", async () => {
    const Plan = defineModel("plan", { steps: hasMany(model(field.date()), { rejectIf: "allBlank" }) });
    const steps = [1, 2, 3].map((id) => ({ id, x: "2030-01-30" }));
    const visitor = visit(Plan, { id: 1, steps }, (f) => f.inputs());
    visitor.page.all("[type=date]")[2].value = "";
    await visitor.save("&_intent=add:steps");
    expect([...(await visitor.save()).errors]).toMatchObject([{ path: "steps[2].x", code: "emptied" }]);
    expect((await visitor.save()).values.steps.map(({ x }) => x)).toEqual(["2030-01-30", "2030-01-30", null]);
  });

  test("is just blank for a field that must be filled in", async () => {
    const visitor = edit(field.date({ presence: true }), "2030-01-30", as("date"));
    visitor.page.one("#a_x").value = "";
    expect((await visitor.save()).errors.toJSON()).toEqual({ x: ["can't be blank"] });
  });
});

describe("a year of two digits", () => {
  const post = (definition, x, record?) => model(definition).parse(new URLSearchParams({ "a[x]": x }), { record });

  test.each([
    [field.date(), "0027-03-04", undefined],
    [field.date(), "0027-03-04", { id: 1, x: "2027-03-04" }],
    [field.datetime({ timeZone: "UTC" }), "0027-03-04T10:00", undefined],
  ])("is refused as an input posts it (%#)", async (definition, x, record) => {
    expect((await post(definition, x, record)).errors.toJSON()).toEqual({ x: ["needs a year with four digits"] });
  });

  test("is taken if it is stored, sent as JSON or written out in a text input", async () => {
    const forms = [
      await post(field.date(), "0027-03-05", { id: 1, x: "0027-03-04" }),
      await model(field.date()).parse({ a: { x: "0027-03-05" } }),
      await post(field.date(), "3/5/0027"),
    ];
    expect(forms.map(({ values }) => values.x)).toEqual(["0027-03-05", "0027-03-05", "0027-03-05"]);
  });
});

test("the form of a copied record says that its files are not copied, in rows too", () => {
  const file = (name) => ({ name, type: "text/plain", size: 1, url: `/files/${name}` });
  const Claim = defineModel("claim", { receipt: field.file(), items: hasMany(model(field.list(field.file()))) });
  const page = formPage(Claim.form({ receipt: file("a.txt"), items: [{ x: [file("b.txt")] }] }));
  page.ko.form(page.form);
  expect(page.texts(".kf-note")).toEqual(Array(2).fill("Files are not copied. Choose one again to attach it."));
  expect(page.all("[type=checkbox]")).toEqual([]);
});
