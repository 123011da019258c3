import fc from "fast-check";
import { defineModel, field, hasMany, hasOne } from "knockform";
import { fromJsonSchema, toJsonSchema } from "knockform/json-schema";
import { expect, test } from "vitest";
import { parses, validator } from "./judges.js";

const one = fc.constantFrom;

/** Takes a valid record and changes two of its values, so that both verdicts are common. */
function variants(valid, others) {
  const change = one(...Object.entries(others).flatMap(([name, values]) => values.map((value) => ({ [name]: value }))));
  return fc.sample(fc.tuple(change, change), { seed: 11, numRuns: 500 }).map(([a, b]) => ({ ...valid, ...a, ...b }));
}

test("a model comes back with its fields and its verdicts", async () => {
  const Step = defineModel(
    "step",
    { text: field.string({ presence: true }), main: field.boolean() },
    { label: "Stage" },
  );
  const Recipe = defineModel("recipe", {
    title: field.string({ presence: true, length: { maximum: 3 }, label: "Name", hint: "Short" }),
    kind: field.string({ options: ["soup", "cake"], default: "soup" }),
    tin: field.integer({ presence: { if: { kind: "cake" } }, numericality: { odd: true, allowNil: true } }),
    email: field.string({ email: true }),
    slug: field.string({ format: /^[a-z]+$/i, exclusion: ["new"], allowBlank: true }),
    tested: field.boolean({ inclusion: [true, false] }),
    servedOn: field.date({ comparison: { greaterThan: "2030-01-01" }, allowNil: true }),
    servedAt: field.time(),
    tags: field.list(field.integer({ options: [1, 2, 3] }), { length: { maximum: 2 } }),
    steps: hasMany(Step, { atLeastOne: { where: { main: true } } }),
    side: hasOne(() => Recipe),
  });
  const Back = fromJsonSchema("recipe", toJsonSchema(Recipe));
  const outline = ({ fields, associations }) => [
    fields.map(({ name, type, list, label, hint, default: initial }) => [name, type, list, label, hint, initial]),
    associations.map(({ name, many, model }) => [name, many, model.name]),
  ];
  expect(outline(Back)).toEqual(outline(Recipe));
  const valid = { title: "Pea", tested: false, steps: [{ text: "Boil", main: true }] };
  const records = variants(valid, {
    title: [" ", "Peas", "😀😀😀"],
    kind: ["cake", "pie", "", null],
    tin: [1, 2, null],
    email: ["", "é@b.co", "a@b"],
    slug: ["", "Ab", "a1", "new"],
    tested: [true, null],
    servedOn: ["2030-01-01", "2030-01-02", null],
    tags: [[], [1], [4], [1, 2, 3]],
    steps: [[], [{ text: "Boil" }], [{ main: true }]],
    side: [null, valid, { title: "Pea" }],
  });
  const verdicts = (Model) => Promise.all(records.map((record) => parses(Model, record)));
  const expected = await verdicts(Recipe);
  expect(await verdicts(Back)).toEqual(expected);
  expect(new Set(expected).size).toBe(2);
});

test("a schema, its model and that model's schema give the same verdicts", async () => {
  const schema = {
    type: "object",
    properties: {
      code: { type: "string", minLength: 2, pattern: "^a", not: { const: "aa" } },
      size: { type: "number", exclusiveMaximum: 10, multipleOf: 0.5 },
      port: { type: "integer", oneOf: [{ maximum: 10 }, { minimum: 5 }] },
      sure: { type: "boolean" },
      marks: { type: "array", items: { type: "integer" }, uniqueItems: true, contains: { const: 1 } },
      note: { type: "string" },
    },
    required: ["code", "sure", "marks"],
    dependentRequired: { size: ["note"] },
  };
  const Model = fromJsonSchema("thing", schema);
  const [before, after] = [schema, toJsonSchema(Model)].map(validator);
  const records = variants(
    { code: "ab", sure: false, marks: [1] },
    {
      code: ["a", "aa", "ba", "abc"],
      size: [0.5, 0.7, 10],
      port: [1, 7, 11],
      sure: [true, null],
      marks: [[], [1, 1], [2], [2, 1]],
      note: ["a"],
    },
  );
  const expected = records.map((record) => before(record));
  expect(await Promise.all(records.map((record) => parses(Model, record)))).toEqual(expected);
  expect(records.map((record) => after(record))).toEqual(expected);
  expect(new Set(expected).size).toBe(2);
});
