import { fromJsonSchema } from "knockform/json-schema";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { errorsOf } from "./judges.js";

const object = (properties, more = {}) => ({ type: "object", properties, ...more });
const fieldOf = (Model, name) => [...Model.fields, ...Model.associations].find((each) => each.name === name);
const BLANK = ["can't be blank"];

describe.each(["draft-2020-12", "draft-7", "openapi-3.0"])("zod's output for %s", (target) => {
  const Address = z.object({ town: z.string() }).meta({ title: "Postal address" });
  const Signup = z.object({
    id: z.uuid().optional(),
    name: z.string().min(2).max(5).meta({ title: "Full name", description: "As on your passport" }),
    email: z.email(),
    site: z.url().or(z.literal("")),
    token: z.uuid().optional(),
    code: z.string().startsWith("a").endsWith("z").optional(),
    age: z.int().nullable(),
    price: z.number().positive().multipleOf(0.01).optional(),
    plan: z.enum(["free", "paid"]).default("free"),
    news: z.boolean(),
    terms: z.literal(true),
    bornOn: z.iso.date().nullish(),
    wakesAt: z.iso.time().optional(),
    seenAt: z.iso.datetime().optional(),
    tags: z.array(z.string().max(3)).min(2).optional(),
    home: Address.nullable(),
    addresses: z.array(Address).max(1),
  });
  const Model = fromJsonSchema("signup", z.toJSONSchema(Signup, { target }), { timeZone: "Europe/Berlin" });
  const least = { name: "Al", email: "a@b.co", news: false, terms: true };

  test("gives typed fields in order, with labels, hints and defaults", () => {
    expect(Model.fields.map(({ type }) => type).join(" ")).toBe(
      "string string string string string integer float string boolean boolean date time datetime string",
    );
    expect(fieldOf(Model, "name")).toMatchObject({ label: "Full name", hint: "As on your passport" });
    expect(fieldOf(Model, "plan")).toMatchObject({ default: "free", options: ["free", "paid"] });
    expect(fieldOf(Model, "age").rules).toEqual([]);
    expect(fieldOf(Model, "addresses").model).toMatchObject({ label: "Postal address" });
  });

  test("a browser may leave every optional field blank, and a required box unticked", async () => {
    const blanks = Object.fromEntries(Model.fields.map(({ name }) => [`signup[${name}]`, ""]));
    const typed = { name: "Al", email: "a@b.co", plan: "free", news: "0", terms: "1" };
    const body = new URLSearchParams(blanks);
    for (const [name, value] of Object.entries(typed)) body.set(`signup[${name}]`, value);
    const form = await Model.parse(body);
    expect([form.errors.toJSON(), form.values.news]).toEqual([{}, false]);
  });

  test("what is required gets one error each", async () => {
    expect(await errorsOf(Model, { name: "" })).toEqual({
      name: BLANK,
      email: BLANK,
      news: BLANK,
      terms: ["must be accepted"],
    });
  });

  test("what a full form gives is valid to zod", async () => {
    const typed = { site: "https://a.example", token: crypto.randomUUID(), code: "abz", age: "3", price: "0.07" };
    const times = { bornOn: "2000-02-29", wakesAt: "7:30", seenAt: "2030-12-31T14:30", tags: ["a", "b"] };
    const form = await Model.parse({ signup: { ...least, ...typed, ...times, addresses: [{ town: "Oban" }] } });
    expect([form.errors.toJSON(), Signup.safeParse(form.values).error]).toEqual([{}, undefined]);
    expect(form.values.seenAt).toBe("2030-12-31T13:30:00.000Z");
  });

  test.each([
    [{ name: "A" }, "name"],
    [{ email: "a@b" }, "email"],
    [{ site: "nowhere" }, "site"],
    [{ token: "1" }, "token"],
    [{ code: "bz" }, "code"],
    [{ code: "ab" }, "code"],
    [{ age: 1.5 }, "age"],
    [{ price: 0 }, "price"],
    [{ price: 0.005 }, "price"],
    [{ plan: "gold" }, "plan"],
    [{ terms: false }, "terms"],
    [{ bornOn: "2001-02-29" }, "bornOn"],
    [{ tags: ["a"] }, "tags"],
    [{ tags: ["a", "long"] }, "tags"],
    [{ home: {} }, "home.town"],
    [{ addresses: [{ town: "a" }, { town: "b" }] }, "addresses"],
  ])("%j is an error on %s", async (wrong, path) => {
    expect(Object.keys(await errorsOf(Model, { ...least, ...wrong }))).toEqual([path]);
  });

  test("stored rows can be removed", async () => {
    const record = { id: 1, ...least, home: { id: 2, town: "a" }, addresses: [{ id: 3, town: "b" }] };
    const removal = { home: { id: 2, _destroy: true }, addresses: [{ id: 3, _destroy: true }] };
    expect((await Model.parse({ signup: removal }, { record })).values).toMatchObject({ home: null, addresses: [] });
  });

  test("a recursive schema gives a tree", async () => {
    const Category = z.object({
      name: z.string(),
      get children() {
        return z.array(Category);
      },
    });
    const Tree = fromJsonSchema("category", z.toJSONSchema(Category, { target }));
    expect(fieldOf(Tree, "children").model).toBe(Tree);
    const Shop = fromJsonSchema("shop", z.toJSONSchema(z.object({ categories: z.array(Category) }), { target }));
    expect(fieldOf(Shop, "categories").model.name).toBe("category");
    const categories = [{ name: "a", children: [{ name: "b" }, {}] }];
    expect(await errorsOf(Shop, { categories })).toEqual({ "categories[0].children[1].name": BLANK });
  });
});

test("zod's files, intersections and unions of literals", async () => {
  const Upload = z.object({ scan: z.file().max(4).mime(["image/png", "image/gif"]) });
  const Model = fromJsonSchema(
    "claim",
    z.toJSONSchema(Upload.and(z.object({ size: z.union([z.literal(1), z.literal(2)]) }))),
  );
  const scan = (text, type) => new File([text], "scan", { type });
  expect(await errorsOf(Model, { scan: scan("ab", "image/gif"), size: 2 })).toEqual({});
  const errors = await errorsOf(Model, { scan: scan("abcde", "text/plain"), size: 3 });
  expect([errors.scan.length, errors.size]).toEqual([2, ["is not included in the list"]]);
});

describe("an OpenAPI component", () => {
  const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
  const schemas = {
    Named: object(
      { id: { type: "integer", format: "int64" }, name: { type: "string", maxLength: 9 } },
      { required: ["id", "name"] },
    ),
    Status: {
      title: "Status type",
      oneOf: [
        { const: "new", title: "Just in" },
        { const: "sold", title: "Gone" },
      ],
    },
    PetOwner: object({ pets: { type: "array", items: ref("Pet") }, pin: { type: "string", writeOnly: true } }),
    Pet: {
      allOf: [
        ref("Named"),
        object(
          {
            name: { maxLength: 3, example: "Rex", "x-internal": true },
            status: { ...ref("Status"), default: "new" },
            owner: { nullable: true, allOf: [ref("PetOwner")] },
            vet: { oneOf: [ref("PetOwner"), { type: "null" }] },
            legs: { type: "integer", format: "int32", minimum: 0, exclusiveMinimum: true, nullable: true },
            fee: { type: ["string", "null"], format: "decimal" },
            story: { type: "string", maxLength: 2000 },
            chip: { type: "string", format: "uuid" },
            addedAt: { type: "string", format: "date-time", readOnly: true },
            toys: { type: "array", uniqueItems: true, items: { type: "string" } },
          },
          { required: ["owner", "vet", "legs", "fee", "addedAt"] },
        ),
      ],
    },
  };
  const document = { openapi: "3.1.0", components: { schemas } };
  const Pet = fromJsonSchema("pet", schemas.Pet, { document });

  test("follows references, also back to itself", () => {
    const Owner = fieldOf(Pet, "owner").model;
    expect([Owner.name, fieldOf(Owner, "pin").type]).toEqual(["pet_owner", "password"]);
    expect(fieldOf(Pet, "vet").model).toBe(Owner);
    expect(fieldOf(Owner, "pets").model).toBe(Pet);
    expect(fromJsonSchema("pet", ref("Pet"), { document }).names).toEqual(Pet.names);
    expect(["fee", "story"].map((name) => fieldOf(Pet, name).type)).toEqual(["decimal", "text"]);
  });

  test("a row is named for its own component, and not for one that it builds on", () => {
    const Shop = fromJsonSchema("shop", object({ stock: { type: "array", items: ref("Pet") } }), { document });
    expect(fieldOf(Shop, "stock").model.name).toBe("pet");
  });

  test("titles label the choices, and a shared type's title labels no field", () => {
    expect([Pet.form().display("status"), fieldOf(Pet, "status").label]).toEqual(["Just in", undefined]);
  });

  test("nullable and read-only properties need no value, and a read-only one takes none", async () => {
    const form = await Pet.parse({ pet: { name: "Rex", addedAt: "2030-01-01T00:00:00Z" } });
    expect([form.ok, form.values.addedAt]).toEqual([true, undefined]);
  });

  test("every part of an allOf holds", async () => {
    expect(await errorsOf(Pet, { name: "Rover", legs: 0, chip: "x", toys: ["a", "a"] })).toEqual({
      name: ["is too long (maximum is 3 characters)"],
      legs: ["must be greater than 0"],
      chip: ["is invalid"],
      toys: ["must not have the same entry twice"],
    });
    expect(Object.keys(await errorsOf(Pet, { legs: 2 ** 31 }))).toEqual(["name", "legs"]);
  });

  test("without the document, the error says to pass it", () => {
    expect(() => fromJsonSchema("pet", schemas.Pet)).toThrow(/#\/allOf\/0\/\$ref.*\{ document \}/);
  });
});

test("conditions between properties put their errors on the fields", async () => {
  const text = { type: "string" };
  const conditions = JSON.parse(`{
    "if": { "properties": { "country": { "const": "US" } }, "required": ["country"] },
    "then": { "required": ["zip"], "properties": { "zip": { "pattern": "^\\\\d{5}$" } } },
    "dependentRequired": { "card": ["country"] }
  }`);
  const Model = fromJsonSchema("order", object({ country: text, zip: text, card: text }, conditions));
  expect(await errorsOf(Model, { country: "", zip: "", card: "" })).toEqual({});
  expect(await errorsOf(Model, { country: "US", zip: "" })).toEqual({ zip: BLANK });
  expect(await errorsOf(Model, { country: "US", zip: "1" })).toEqual({ zip: ["is invalid"] });
  expect(await errorsOf(Model, { card: "1" })).toEqual({ country: BLANK });
});

test("a date-time whose pattern refuses milliseconds stays text, so that it can be met", async () => {
  const Model = fromJsonSchema("event", z.toJSONSchema(z.object({ at: z.iso.datetime({ precision: 0 }) })));
  expect(await errorsOf(Model, { at: "2030-12-31T14:30:00Z" })).toEqual({});
});

describe("a keyword that cannot be honoured", () => {
  const text = { type: "string" };
  test.each([
    ["/pattern", { type: "string", pattern: "(" }],
    ["/minLenght", { type: "string", minLenght: 1 }],
    ["/not", { type: "string", not: { format: "email" } }],
    ["/type", { type: ["string", "number"] }],
    ["/type", {}],
    ["/anyOf", { anyOf: [text, { type: "number" }] }],
    ["/oneOf", { oneOf: [object({ b: text }), object({ c: text })] }],
    ["/oneOf", object({ b: text }, { oneOf: [object({ c: text }), object({ d: text })] })],
    ["/additionalProperties", { type: "object", additionalProperties: text }],
    ["/patternProperties", object({ b: text }, { patternProperties: { x: text } })],
    ["/required", object({ b: text }, { required: ["c"] })],
    ["/readOnly", object({ b: text }, { readOnly: true })],
    ["/default", object({ b: text }, { default: { b: "" } })],
    ["/writeOnly", { type: "integer", writeOnly: true }],
    ["/prefixItems", { type: "array", prefixItems: [text] }],
    ["/items", { type: "array", items: { type: "array", items: text } }],
    ["/items/format", { type: "array", items: { type: "string", format: "password" } }],
    ["/$ref", { $ref: "https://schemas.invalid/a.json" }],
    ["/$ref", { $ref: "#/constructor" }],
    ["/properties/errors", object({ errors: text })],
    ["/properties/a~1b", object({ "a/b": text })],
    ["/properties/__proto__", object(JSON.parse('{ "__proto__": { "type": "string" } }'))],
  ])("is named with its path: %s in %j", (end, a) => {
    const path = `#/properties/a${end}`;
    const schema = object({ a, kept: text });
    const told = [];
    fromJsonSchema("thing", schema, { onUnsupported: (problem) => told.push(problem.path) });
    expect(told).toEqual([path]);
    expect(() => fromJsonSchema("thing", schema)).toThrow(`${path}: `);
    expect(fromJsonSchema("thing", schema, { ignore: [path] }).names).toContain("kept");
  });

  test("only ISO text is a date's default", () => {
    const on = (format, given) => ({ ...text, format, default: given });
    const list = { type: "array", items: { ...text, format: "date" }, default: ["2024-03-04", "4.3.2024"] };
    const dates = { a: on("date", "2024-03-04"), b: on("date", "03/04/2024"), c: on("date-time", "03/04/2024 14:30") };
    const { values } = fromJsonSchema("thing", object({ ...dates, list })).form();
    expect([values.a, values.b ?? null, values.c ?? null, values.list ?? []]).toEqual(["2024-03-04", null, null, []]);
  });

  test("all are listed at once, and ignoring one excuses no other", () => {
    const schema = object({ a: { ...text, pattern: "(" }, b: { ...text, pattern: "[", maxLenght: 1 } });
    expect(() => fromJsonSchema("thing", schema)).toThrow(/a\/pattern.*\n.*b\/pattern.*\n.*b\/maxLenght/);
    expect(() => fromJsonSchema("thing", schema, { ignore: ["pattern"] })).toThrow(
      /keywords:\n.*b\/maxLenght.*\nTo go on/,
    );
    expect(fromJsonSchema("thing", schema, { ignore: ["pattern", "#/properties/b"] }).names).toEqual(["a", "b"]);
  });
});

test("a mistake names its fix", () => {
  expect(() => fromJsonSchema("post", z.object({}))).toThrow(/z\.toJSONSchema/);
  expect(() => fromJsonSchema("post", { type: "string" })).toThrow(/must describe an object/);
  expect(() => fromJsonSchema("post", { $ref: "#" })).toThrow(/must describe an object/);
  expect(() => fromJsonSchema("post", object({}), { root: {} })).toThrow(/no option "root".*document/);
});
