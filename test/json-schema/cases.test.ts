// biome-ignore-all lint/suspicious/noThenProperty: `then` is a keyword of JSON Schema
import { Ajv2020 } from "ajv/dist/2020.js";
import fc from "fast-check";
import { defineModel, field, hasMany } from "knockform";
import { fromJsonSchema, toJsonSchema } from "knockform/json-schema";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { errorsOf, parses, validator } from "./judges.js";

const one = fc.constantFrom;
const object = (properties, required = [], more = {}) => ({ type: "object", properties, required, ...more });
const text = { type: "string" };
const BLANK = ["can't be blank"];
const whens = ({ fields, associations }) =>
  Object.fromEntries([...fields, ...associations].map(({ name, when }) => [name, when]));

describe("a discriminated union", () => {
  const Block = z.discriminatedUnion("kind", [
    z.object({ kind: z.literal("text"), note: z.string().optional(), body: z.string() }).meta({ title: "Some text" }),
    z.object({ kind: z.literal("image"), note: z.string().optional(), url: z.url(), size: z.int().max(9) }),
    z.object({
      kind: z.enum(["video", "sound"]),
      note: z.string().optional(),
      url: z.url(),
      size: z.int().min(5).optional(),
      owner: z.object({ name: z.string() }),
    }),
  ]);

  test.each(["draft-2020-12", "draft-7", "openapi-3.0"])("gives a choice and conditional fields in %s", (target) => {
    const Model = fromJsonSchema("block", z.toJSONSchema(Block, { target }));
    const media = { kind: ["image", "video", "sound"] };
    expect(whens(Model)).toEqual({
      body: { kind: "text" },
      url: media,
      size: media,
      owner: { kind: ["video", "sound"] },
    });
    expect(Model.names[0]).toBe("kind");
    expect(Model.form({ kind: "text" }).display("kind")).toBe("Some text");
  });

  test("checks each row by its own case, and blames the field", async () => {
    const Page = fromJsonSchema("page", z.toJSONSchema(z.object({ blocks: z.array(Block) })));
    const url = "https://a.example";
    const blocks = [
      {},
      { kind: "text", url: "no address" },
      { kind: "image", url, size: 10 },
      { kind: "image", url },
      { kind: "sound", url, size: 10, owner: { name: "Al" } },
    ];
    expect(await errorsOf(Page, { blocks })).toEqual({
      "blocks[0].kind": BLANK,
      "blocks[1].body": BLANK,
      "blocks[2].size": ["is invalid"],
      "blocks[3].size": BLANK,
    });
  });

  test("follows OpenAPI's discriminator, also where the subtypes build on their parent", async () => {
    const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
    const discriminator = { propertyName: "type", mapping: { hound: ref("Dog").$ref } };
    const schemas = {
      Pet: object({ type: text, name: text }, ["name"], { oneOf: [ref("Cat"), ref("Dog")], discriminator }),
      Cat: { allOf: [ref("Pet"), object({ lives: { type: "integer" } }, ["lives"])] },
      Dog: { allOf: [ref("Pet"), object({ bark: text })] },
    };
    const read = (name) => fromJsonSchema("pet", schemas[name], { document: { components: { schemas } } });
    expect(whens(read("Pet"))).toEqual({ lives: { type: "Cat" }, bark: { type: "hound" } });
    expect(await errorsOf(read("Pet"), { type: "Cat" })).toEqual({ name: BLANK, lives: BLANK });
    expect(Object.keys(await errorsOf(read("Pet"), { type: "Dog", name: "Rex" }))).toEqual(["type"]);
    expect(read("Cat").names.toSorted()).toEqual(["lives", "name", "type"]);
  });

  test("gives a nested object the fields of every case, and checks those of its own", async () => {
    const event = (type, data) => object({ type: { const: type }, data }, ["type", "data"]);
    const oneOf = [
      event("paid", object({ sum: { type: "integer" } }, ["sum"])),
      event("left", object({ why: text }, ["why"])),
    ];
    const Model = fromJsonSchema("event", { oneOf });
    expect(await errorsOf(Model, { type: "paid", data: { sum: 1 } })).toEqual({});
    expect(await errorsOf(Model, { type: "paid", data: { why: "x" } })).toEqual({ data: ["is invalid"] });
  });

  test("names a property to which the cases give different types", () => {
    const oneOf = [
      object({ kind: { const: 1 }, size: text }),
      object({ kind: { const: 2 }, size: { type: "integer" } }),
    ];
    expect(() => fromJsonSchema("thing", { oneOf })).toThrow(/oneOf\/0\/properties\/size: the cases give it different/);
  });
});

describe("if, then and else", () => {
  const country = { enum: ["US", "CA", "DE"] };
  const inUs = object({ country: { const: "US" } }, ["country"]);

  test("hide the fields that only one of them declares", () => {
    const more = { if: inUs, then: object({ zip: text }, ["zip"]), else: object({ postcode: text }) };
    expect(whens(fromJsonSchema("address", object({ country }, [], more)))).toEqual({
      zip: { country: "US" },
      postcode: { country: ["CA", "DE", null, ""] },
    });
  });

  test("hide a field that the other forbids, and show one that is only not required", async () => {
    const more = { if: inUs, then: { required: ["zip", "state"] }, else: { not: { required: ["zip"] } } };
    const Model = fromJsonSchema("address", object({ country, zip: text, state: text }, [], more));
    expect(whens(Model)).toEqual({ zip: { country: "US" } });
    expect(await errorsOf(Model, { country: "US" })).toEqual({ zip: BLANK, state: BLANK });
  });

  test("read a checkbox, and a property that depends on another", () => {
    const more = {
      if: object({ gift: { const: true } }, ["gift"]),
      then: object({ wish: text }),
      else: object({ invoice: text }),
      dependentSchemas: { card: object({ holder: text }, ["holder"]) },
    };
    expect(whens(fromJsonSchema("order", object({ gift: { type: "boolean" }, card: text }, [], more)))).toEqual({
      wish: { gift: true },
      invoice: { gift: false },
      holder: { card: true },
    });
  });
});

test("a union that nothing decides shows every field, and one branch must be met", async () => {
  const closed = { additionalProperties: false };
  const oneOf = [
    object({ iban: text, bic: text }, ["iban", "bic"], closed),
    object({ card: text, keep: { type: "boolean", default: true } }, ["card"], closed),
  ];
  const Model = fromJsonSchema("pay", { oneOf });
  const errors = async (body) => (await Model.parse(`pay[keep]=0&${body}`, { record: { id: 1 } })).errors.toJSON();
  expect(await errors("pay[iban]=1&pay[bic]=2&pay[card]=")).toEqual({});
  expect(await errors("pay[iban]=1")).toEqual({ bic: BLANK });
  expect(await errors("pay[iban]=1&pay[bic]=2&pay[card]=3")).not.toEqual({});
});

describe("agreement with Ajv", () => {
  const FIELDS = { a: ["x", "xyz"], b: [1, 7], c: ["x", "xyz"], d: [1, 7] };
  const schemaOf = (name) =>
    typeof FIELDS[name][0] === "string"
      ? one(text, { ...text, maxLength: 2 }, { enum: ["xyz"] })
      : one({ type: "integer" }, { type: "integer", minimum: 2 }, { type: "number", maximum: 2 });
  const part = (names = Object.keys(FIELDS)) =>
    fc
      .tuple(
        fc.record(Object.fromEntries(names.map((name) => [name, schemaOf(name)])), { requiredKeys: [] }),
        fc.subarray(names),
      )
      .map(([properties, needed]) =>
        object(
          { ...properties },
          needed.filter((name) => name in properties),
        ),
      );
  const tagged = (tag, values) =>
    part().map((each) => object({ [tag]: { enum: values }, ...each.properties }, [tag, ...each.required]));
  const condition = one(
    object({ kind: { const: "p" } }, ["kind"]),
    object({ kind: { enum: ["p", "q"] } }),
    object({ flag: { const: true } }, ["flag"]),
    object({ kind: { not: { const: "q" } }, flag: { const: true } }, ["kind", "flag"]),
    { anyOf: [object({ kind: { const: "r" } }, ["kind"]), object({ flag: { const: true } }, ["flag"])] },
  );
  const branching = fc.record({ if: condition, then: part(), else: part() }, { requiredKeys: ["if", "then"] });
  const nested = fc.tuple(tagged("kind", ["p"]), branching).map(([first, more]) => ({ ...first, ...more }));
  const logic = fc.oneof(
    branching,
    fc.tuple(branching, branching).map((allOf) => ({ allOf })),
    fc
      .tuple(one("oneOf", "anyOf"), fc.oneof(tagged("kind", ["p"]), nested), tagged("kind", ["q", "r"]))
      .map(([key, ...all]) => ({ [key]: all })),
    fc.tuple(part(["a", "b"]), part(["c", "d"])).map((anyOf) => ({ anyOf })),
  );
  const schemas = fc.tuple(part(["a"]), logic).map(([base, more]) => ({
    ...object({ kind: { enum: ["p", "q", "r"] }, flag: { type: "boolean" }, ...base.properties }, base.required),
    ...more,
  }));
  const values = Object.entries({ kind: ["p", "q", "r"], flag: [true, false], ...FIELDS });
  const records = fc.record(Object.fromEntries(values.map(([name, all]) => [name, one(...all)])), { requiredKeys: [] });

  test("what a form accepts is valid, and what is valid in its own case is accepted unchanged", async () => {
    const ajv = new Ajv2020({ strict: false });
    const tally = { accepted: 0, refused: 0, hidden: 0 };
    const property = fc.asyncProperty(schemas, fc.array(records, { minLength: 25 }), async (schema, all) => {
      const [Model, isValid] = [fromJsonSchema("thing", schema), ajv.compile(schema)];
      for (const record of all) {
        const form = await Model.parse({ thing: record });
        const kept = Object.fromEntries(Object.entries(form.values).filter(([, value]) => value !== null));
        tally[form.ok ? "accepted" : "refused"]++;
        if (Model.names.some((name) => name in record && !(name in kept))) tally.hidden++;
        if (form.ok) expect([kept, isValid(kept)]).toEqual([kept, true]);
        // A field that is shown in every case checks its value in every case, where a schema passes over it.
        const isStricter = Object.keys(form.errors.toJSON()).some((name) => !whens(Model)[name] && name in kept);
        if (!form.ok && !isStricter) expect([record, isValid(record)]).toEqual([record, false]);
      }
    });
    await fc.assert(property, { seed: 13, numRuns: 150, endOnFailure: true });
    expect(Math.min(...Object.values(tally))).toBeGreaterThan(200);
  });

  const Part = defineModel("part", {
    big: field.boolean(),
    code: field.string({ presence: true, when: { "../kind": "p", big: true } }),
  });
  const Thing = defineModel("thing", {
    kind: field.string({ options: ["p", "q", "r"] }),
    a: field.string({ presence: true, length: { maximum: 2 }, label: "First", when: { kind: ["p", "q"] } }),
    flag: field.boolean({ when: { kind: "p" } }),
    b: field.integer({ presence: true, when: { flag: true } }),
    c: field.string({ presence: { if: { a: "x" } } }),
    parts: hasMany(Part),
  });
  const Wider = Thing.extend({ d: field.integer({ presence: true, options: [1], when: { flag: false, a: false } }) });
  const things = fc
    .tuple(
      records,
      fc.array(fc.record({ big: fc.boolean(), code: one("", "x") }, { requiredKeys: [] }), { maxLength: 1 }),
    )
    .map(([record, parts]) => ({ ...record, parts }));

  test("the schema of a model with conditions gives the model's verdicts", async () => {
    const isValid = validator(toJsonSchema(Wider));
    const verdicts = new Set();
    for (const record of fc.sample(things, { seed: 5, numRuns: 1500 })) {
      verdicts.add(isValid(record));
      expect([record, isValid(record)]).toEqual([record, await parses(Wider, record)]);
    }
    expect(verdicts.size).toBe(2);
  });

  test("conditions come back from the schema", async () => {
    const Back = fromJsonSchema("thing", toJsonSchema(Thing));
    expect([Back.names, Back.fields[1].label]).toEqual([Thing.names, "First"]);
    expect(whens(Back)).toEqual({ a: { kind: ["p", "q"] }, flag: { kind: "p" }, b: { kind: "p", flag: true } });
    for (const record of fc.sample(things, { seed: 6, numRuns: 500 }))
      expect([record, await parses(Back, record)]).toEqual([record, await parses(Thing, record)]);
  });
});

test("a schema asks nothing that only the server can judge", async () => {
  const Order = defineModel("order", {
    code: field.string({ presence: true, format: /^[A-Z]+$/, normalize: (code) => code.toUpperCase() }),
    total: field.integer({ presence: true, compute: () => 5 }),
    note: field.string({ presence: true, when: { total: 6 } }),
    country: field.string({ options: ["CA"] }),
    region: field.string({ dependsOn: ["country"], options: async () => ["BC"] }),
  });
  const schema = toJsonSchema(Order);
  for (const [record, verdict] of [
    [{ code: "ab", region: "BC" }, true],
    [{}, false],
  ]) {
    expect([validator(schema)(record), await parses(Order, record)]).toEqual([verdict, verdict]);
  }
  expect(schema.properties).toMatchObject({
    code: { $comment: "Checked by the server only: presence, format" },
    total: { readOnly: true },
    note: { $comment: "Checked by the server only: when" },
    region: { $comment: "Checked by the server only: options" },
  });
});
