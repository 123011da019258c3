import { defineModel, defineRule, defineType, field, hasMany, hasOne } from "knockform";
import { toJsonSchema } from "knockform/json-schema";
import { expect, test } from "vitest";
import { z } from "zod";
import { validator } from "./judges.js";

const Line = defineModel("line", { quantity: field.integer({ numericality: { greaterThan: 0 } }), note: field.text() });
const Order = defineModel("order", {
  code: field.string({ label: "Order code", hint: "On the receipt", length: { in: [2, 8] } }),
  lines: hasMany(Line, { length: { minimum: 1 } }),
  dueOn: field.date({ default: new Date("2030-12-31") }),
  total: field.float({ readOnly: true, presence: true }),
});
const id = { anyOf: [{ type: "integer" }, { type: "string" }] };

test("a model becomes a plain draft 2020-12 schema", () => {
  expect(toJsonSchema(Order)).toStrictEqual({
    $schema: "https://json-schema.org/draft/2020-12/schema",
    title: "order",
    type: "object",
    properties: {
      id,
      code: { type: "string", minLength: 2, maxLength: 8, title: "Order code", description: "On the receipt" },
      lines: { type: "array", items: { $ref: "#/$defs/line" }, minItems: 1 },
      dueOn: { type: ["string", "null"], format: "date", default: "2030-12-31" },
      total: { type: ["number", "null"], readOnly: true },
    },
    required: ["code", "lines"],
    additionalProperties: false,
    $defs: {
      line: {
        type: "object",
        properties: { id, quantity: { type: "integer", exclusiveMinimum: 0 }, note: { type: ["string", "null"] } },
        required: ["quantity"],
        additionalProperties: false,
      },
    },
  });
});

test("title, ignore and additionalProperties reach nested models", () => {
  const schema = toJsonSchema(Order, { title: "Sale", ignore: ["code", "lines.quantity"], additionalProperties: true });
  const record = { lines: [{ quantity: -1, extra: 1 }], extra: 1 };
  expect([schema.title, Object.keys(schema.properties)]).toEqual(["Sale", ["id", "lines", "dueOn", "total"]]);
  expect(validator(schema)(record)).toBe(true);
  expect(validator(toJsonSchema(Order))({ code: "ab", lines: [{ quantity: 1, extra: 1 }] })).toBe(false);
});

test("a required choice lists its options and no blank", () => {
  const Post = defineModel("post", { state: field.string({ presence: true, options: ["draft", "live"] }) });
  expect(toJsonSchema(Post).properties.state.enum).toEqual(["draft", "live"]);
});

test("two models of one name, and models that hold each other, stay apart", () => {
  const Team = defineModel("équipe", {
    lead: hasOne(() => Person),
    short: hasOne(Line.pick("note")),
    long: hasOne(Line),
  });
  const Person = defineModel("person", { teams: hasMany(Team) });
  const validate = validator(toJsonSchema(defineModel("firm", { boss: hasOne(Person) })));
  expect(validate({ boss: { teams: [{ lead: { teams: [] }, short: {}, long: null }] } })).toBe(true);
  expect(validate({ boss: { teams: [{ lead: { teams: [{ long: {} }] } }] } })).toBe(false);
});

const percent = defineType("percent", { parse: (text) => Number.parseFloat(text) });
const boxes = defineRule("boxes", (count, { options }) => count % options.size === 0);
const something = defineRule("something", (record) => record.count != null);
const Offer = defineModel(
  "offer",
  { cut: percent({ presence: true }), count: field.integer({ validate: boxes({ size: 6, unless: { cut: 0 } }) }) },
  { validate: something() },
);

test("hooks describe custom types and rules, and conditions still apply to them", () => {
  const validate = validator(
    toJsonSchema(Offer, {
      types: { percent: { type: "number", maximum: 1 } },
      rules: { boxes: ({ size }) => ({ multipleOf: size }), something: { required: ["count"] } },
    }),
  );
  const records = [{ cut: 1, count: 6 }, { cut: 0, count: 5 }, { cut: 1, count: 5 }, { cut: 2, count: 6 }, { cut: 1 }];
  expect(records.map((record) => validate(record))).toEqual([true, true, false, false, false]);
});

test("what cannot be expressed is named in a comment, and refuses nothing", () => {
  const Model = Offer.extend(
    {
      a: field.string({ uniqueness: true, validate: () => false, presence: { if: () => true }, format: /(a)\1/i }),
      b: field.date({ comparison: { greaterThan: "c" }, options: () => [] }),
      c: field.date({ default: () => "2030-01-01", presence: true }),
      secret: field.password({ confirmation: true, default: "hunter2" }),
      lines: hasMany(Line, { distinct: "note" }),
    },
    { schema: z.object({}) },
  );
  const schema = toJsonSchema(Model);
  const comments = Object.entries({ ...schema.properties, record: schema }).flatMap(([name, { $comment }]) =>
    $comment ? [[name, $comment.replace("Checked by the server only: ", "")]] : [],
  );
  expect(Object.fromEntries(comments)).toEqual({
    cut: "type percent",
    count: "boxes",
    a: "uniqueness, validate, presence, format",
    b: "comparison, options",
    secret_confirmation: "confirmation",
    lines: "distinct",
    record: "schema, something",
  });
  expect(validator(schema)({ cut: "5%" })).toBe(true);
  expect(JSON.stringify(schema)).not.toContain("hunter2");
});

test("a stored record is valid without its password, and with its file", () => {
  const User = defineModel("user", {
    password: field.password({ presence: true }),
    photo: field.file(),
    seenAt: field.datetime({ timeZone: "UTC" }),
  });
  const validate = validator(toJsonSchema(User));
  const photo = { name: "a.png", type: "image/png", size: 1, url: "/a.png" };
  expect([validate({ id: 1, photo, seenAt: "2030-12-31T14:30:00.000Z" }), validate({ photo })]).toEqual([true, false]);
});

test("a mistake names its fix", () => {
  expect(() => toJsonSchema(Order, { ignore: ["lines.qty"] })).toThrow(/"qty".*line has: quantity, note/);
  expect(() => toJsonSchema(Order, { titel: "" })).toThrow(/no option "titel".*title/);
  expect(() => toJsonSchema({})).toThrow(/needs a model/);
});
