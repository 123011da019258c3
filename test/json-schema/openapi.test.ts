import { fromJsonSchema, toJsonSchema } from "knockform/json-schema";
import { describe, expect, test } from "vitest";
import { render } from "../builder/page.js";
import { formPage } from "../support/jsdom-page.js";
import { startSite } from "../support/site.js";
import { errorsOf, validator } from "./judges.js";

const object = (properties, required = [], more = {}) => ({ type: "object", properties, required, ...more });
const [text, integer] = [{ type: "string" }, { type: "integer" }];
const BLANK = ["can't be blank"];
const inputs = (form) => render(form, (f) => f.inputs());

describe("an id that is data", () => {
  const named = () => object({ id: { ...integer, format: "int64" }, name: text });
  const schema = object({ id: integer, category: named(), tags: { type: "array", items: named() } }, ["id"]);
  const Pet = fromJsonSchema("pet", schema, { askForIds: true });
  const pet = { id: 10, category: { id: 0, name: "Dogs" }, tags: [{ id: 3, name: "a" }, { name: "b" }] };

  test("stays in the values at every depth, and is checked", async () => {
    const form = await Pet.parse({ pet });
    expect([form.ok, form.persisted, form.values]).toEqual([true, false, pet]);
    expect(await errorsOf(Pet, { category: { id: "x" } })).toEqual({
      idValue: BLANK,
      "category.idValue": ["is not a number"],
    });
  });

  test("is typed into a field, in a new record and in a stored one", async () => {
    const { id: _, ...unsaved } = pet;
    const fresh = inputs(Pet.form(unsaved));
    expect(fresh.texts("label[for=pet_idValue]")).toEqual(["Id"]);
    fresh.one("#pet_idValue").value = "10";
    expect((await Pet.parse(fresh.body())).values).toEqual(pet);
    const record = { ...pet, tags: [pet.tags[0]] };
    const page = inputs(Pet.form(record));
    expect((await Pet.parse(page.body(), { record })).values).toEqual(record);
    page.one("#pet_category_attributes_idValue").value = "2";
    expect((await Pet.parse(page.body(), { record })).values.category).toEqual({ id: 2, name: "Dogs" });
    const replaced = await Pet.parse({ pet: { category: { id: 7, name: "Cats" } } }, { record });
    expect([replaced.ok, replaced.values.category]).toEqual([true, { id: 7, name: "Cats" }]);
  });

  test("is written back as id", () => {
    const isValid = validator(toJsonSchema(Pet));
    expect([pet, { ...pet, id: undefined }, { id: "x" }].map((each) => isValid(each))).toEqual([true, false, false]);
  });

  test("is the row's own if it is read-only, secret or ignored", () => {
    expect(fromJsonSchema("pet", object({ id: { ...integer, readOnly: true } }, ["id"])).names).toEqual([]);
    expect(fromJsonSchema("pet", object({ id: { ...text, writeOnly: true } }, ["id"])).names).toEqual([]);
    expect(fromJsonSchema("pet", schema, { ignore: ["id"] }).names).toEqual(["category", "tags"]);
  });

  test("is left to a store, which refuses the id of another record's row", async () => {
    const site = await startSite();
    const pets = await site.resource(Pet);
    expect(await (await fetch(site.url("/pets/new"))).text()).not.toContain("idValue");
    await pets.create({ tags: [{ name: "a" }] });
    expect(await pets.find()).toMatchObject({ id: 1, tags: [{ id: 1, name: "a" }] });
    await expect(pets.create({ tags: [{ id: 1, name: "b" }] })).rejects.toThrow(/not part of this record/);
  });

  test("is kept but not asked for by default, so a route that gives the ids needs no option", async () => {
    const Pet = fromJsonSchema("pet", schema);
    expect((await Pet.parse({ pet })).values).toEqual(pet);
    const { id: _, ...unsaved } = pet;
    const page = inputs(Pet.form(unsaved));
    expect(new Set(page.attrs("[name$='[idValue]']", "type"))).toEqual(new Set(["hidden"]));
    const form = await Pet.parse(page.body());
    expect([form.ok, form.values]).toEqual([true, unsaved]);
  });

  test("is as it was after a store is made for its model, which gives a new row its own id", async () => {
    const Pet = fromJsonSchema("pet", schema);
    const { store } = await (await startSite()).resource(Pet);
    const form = await Pet.parse({ pet });
    expect(form.values).toEqual(pet);
    expect(await store.save(form)).toMatchObject({ id: 1, tags: [{ id: 1, name: "a" }, { id: 2 }] });
  });
});

test("unknown keywords and formats are annotations", async () => {
  const properties = {
    iban: { ...text, format: "iban", maxLength: 3, markdownDescription: "a", contentMediaType: "text/plain" },
    time: { ...integer, format: "unix-time", $vocabulary: {}, not: { const: 1, format: "odd", why: 1 } },
    count: { ...text, format: "int32" },
  };
  const Model = fromJsonSchema(
    "thing",
    object(properties, [], { propertyOrder: ["iban"], additionalProperties: text }),
  );
  expect(await errorsOf(Model, { iban: "x", time: 2, count: "a" })).toEqual({});
  expect(Object.keys(await errorsOf(Model, { iban: "long", time: 1 }))).toEqual(["iban", "time"]);
});

test("a keyword that is null says nothing", async () => {
  const properties = {
    price: { type: "number", maximum: null, enum: null },
    name: { ...text, maxLength: null, pattern: null },
  };
  const thing = { price: 5, name: "Rex" };
  const form = await fromJsonSchema("thing", object(properties)).parse({ thing });
  expect([form.ok, form.values]).toEqual([true, thing]);
});

test("a false part lets no value through", async () => {
  const never = { ...text, allOf: [true, { $ref: "#/$defs/no" }] };
  const $defs = { no: false };
  const Model = fromJsonSchema("thing", object({ never, either: { anyOf: [false, text] } }, [], { $defs }));
  expect((await Model.parse({ thing: { never: "a", either: "b" } })).values).toEqual({ either: "b" });
  expect(() => fromJsonSchema("thing", object({ never }, ["never"], { $defs }))).toThrow(/required, but no value/);
  expect(() => fromJsonSchema("thing", object({ a: text }, [], { allOf: [true, false] }))).toThrow(/accepts nothing/);
});

test("a read-only property is absent until it is stored, unless it has only one value", async () => {
  const properties = { token: { ...text, readOnly: true }, kind: { const: "card", readOnly: true } };
  const Model = fromJsonSchema("thing", object(properties, ["token", "kind"]));
  expect((await Model.parse({ thing: { token: "mine" } })).values).toStrictEqual({ kind: "card" });
  const record = { id: 1, token: "theirs", kind: "card" };
  expect((await Model.parse({ thing: { token: "mine" } }, { record })).values).toEqual(record);
});

describe("with json: true", () => {
  const schema = object(
    { limits: { type: "object", additionalProperties: integer }, size: { type: ["string", "boolean"] }, any: {} },
    ["size"],
  );
  const Model = fromJsonSchema("thing", schema, { json: true });

  test("a map, a union of types and any value are read from JSON and checked", async () => {
    const thing = { limits: { a: 1 }, size: false, any: [{ b: null, c: "" }] };
    const form = await Model.parse({ thing });
    expect([form.ok, form.values]).toEqual([true, thing]);
    expect(await errorsOf(Model, { limits: { a: "" }, any: "{" })).toEqual({
      limits: ["is invalid"],
      size: BLANK,
      any: ["is invalid"],
    });
    expect(Object.keys(await errorsOf(Model, { size: "big", any: "[12345678901234567890]" }))).toEqual(["any"]);
    expect(validator(toJsonSchema(Model.pick("limits")))({ limits: { a: "" } })).toBe(false);
  });

  test.each(["word", "5", 5, "true", " a\n", "{", { a: [1, "é"] }])(
    "the stored %j comes through a page",
    async (any) => {
      const record = { id: 1, limits: null, size: "big", any };
      for (const page of [inputs(Model.form(record)), formPage(Model.form(record))]) {
        page.vm?.size();
        expect((await Model.parse(String(page.body()), { record })).values).toEqual(record);
      }
    },
  );

  test("text with a control character is shown in quotes, since a text area would change it", () => {
    expect(inputs(Model.form({ any: "a\rb" })).one("#thing_any").value).toBe('"a\\rb"');
  });

  test("an ignored property is still left out, and without the option the error names it", () => {
    expect(fromJsonSchema("thing", schema, { json: true, ignore: ["#/properties/any"] }).names).toEqual([
      "limits",
      "size",
    ]);
    expect(() => fromJsonSchema("thing", schema)).toThrow(/limits\/additionalProperties: .*\{ json: true \}/);
  });
});
