import fc from "fast-check";
import { defineModel, field, hasMany, hasOne } from "knockform";
import { toJsonSchema } from "knockform/json-schema";
import { expect, test } from "vitest";
import { parses, validator } from "./judges.js";

const one = fc.constantFrom;
const text = fc.oneof(
  one("", " ", "\u00a0", "\u0085", "\ufeff", "\u200b", "a", "ab", "AB", "a\nb", "1", "😀", "😀😀😀", "é"),
  fc.string({ unit: one("a", "b", "B", "1", " ", "\n", "😀", "-"), maxLength: 5 }),
);
const decimal = one(
  "0",
  "0.00",
  "0.5",
  "0.50",
  "0.05",
  "1",
  "2.0",
  "9.99",
  "10",
  "10.01",
  "100",
  "-0.5",
  "-1",
  "-10.5",
);

const TEXT_RULES = [
  { length: { minimum: 2 } },
  { length: { maximum: 2 } },
  { length: { is: 3 } },
  { length: { in: [0, 1] } },
  { format: /^a/ },
  { format: /^[a-b]*$/i },
  { format: /^b$/gm },
  { format: /^a.b$/su },
  { format: { with: /\S/, without: /b/iy } },
  { format: { without: /^$/ } },
  { inclusion: ["a", "ab", 1] },
  { inclusion: ["", null] },
  { exclusion: ["a", null] },
  { acceptance: true },
  { options: ["a", ["Two", "ab"], ["Off", "AB", { disabled: true }], ["Group", [{ label: "One", value: 1 }]]] },
];
const limits = (...values) =>
  ["greaterThan", "greaterThanOrEqualTo", "equalTo", "lessThan", "lessThanOrEqualTo", "otherThan"].flatMap((option) =>
    values.map((value) => ({ [option]: value })),
  );
const NUMBER_RULES = [
  ...[true, { odd: true }, { even: true }, { onlyInteger: true }, { in: [1, 10] }, ...limits(0, "0.5", 10, -1)].map(
    (numericality) => ({ numericality }),
  ),
  ...limits(1).map((comparison) => ({ comparison })),
  { inclusion: [0.5, 1, 10] },
  { exclusion: [0, 1] },
  { options: { One: 1, Ten: 10 } },
];
const compared = (limit) => limits(limit).map((comparison) => ({ comparison }));

/** Each type's values, as a form holds them, and its rules. */
const TYPES = {
  string: [text, TEXT_RULES],
  text: [text, TEXT_RULES],
  password: [text, TEXT_RULES.slice(0, 6)],
  integer: [fc.integer({ min: -2, max: 11 }), NUMBER_RULES],
  float: [one(-1.5, -1, 0, 0.5, 1, 2, 3, 10, 10.5), NUMBER_RULES],
  decimal: [decimal, NUMBER_RULES.filter((rule) => !rule.options)],
  boolean: [fc.boolean(), [{ acceptance: true }, { acceptance: { allowNil: false } }, { inclusion: [true, false] }]],
  date: [one("1999-12-31", "2030-01-09", "2030-01-10", "2030-01-11", "2030-10-01"), compared("2030-01-10")],
  time: [one("00:00", "08:59:59", "09:00", "09:00:00.001", "09:01", "23:59"), compared("9:00")],
};

const CONDITIONS = [
  { kind: "a" },
  { kind: ["b", null] },
  { kind: true },
  { flag: true },
  { flag: false, kind: "a" },
  { tags: "a" },
  { tags: false },
  { rate: 0.5 },
  { kind: null },
];
const sometimes = (...values) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 3 }, one(...values));
const conditions = fc.record({
  allowNil: sometimes(true),
  allowBlank: sometimes(true),
  if: sometimes(...CONDITIONS),
  unless: sometimes(...CONDITIONS),
  on: sometimes("create", "update"),
});
const LIST_RULES = [{}, { presence: true }, { absence: true }, { length: { in: [1, 2] } }, { length: { is: 2 } }];

const scenario = one(...Object.keys(TYPES)).chain((type) => {
  const [value, rules] = TYPES[type];
  const isList = type === "password" ? fc.constant(false) : one(false, false, true);
  return isList.chain((list) => {
    const values = list
      ? fc.uniqueArray(
          value.filter((each) => each !== ""),
          { maxLength: 3 },
        )
      : value;
    const record = fc.record(
      {
        value: list ? values : fc.option(values, { freq: 5 }),
        kind: one("a", "b", " ", null),
        flag: one(true, false, null),
        tags: fc.subarray(["a", "b"]),
        rate: one("0.50", "1", null),
      },
      { requiredKeys: [] },
    );
    return fc.record({
      type: fc.constant(type),
      rules: fc.array(fc.oneof({ arbitrary: one(...rules), weight: 3 }, one({ presence: true }, { absence: true })), {
        minLength: 1,
        maxLength: 2,
      }),
      list: list ? one(...LIST_RULES) : fc.constant(undefined),
      conditions,
      initial: fc.option(values, { nil: undefined, freq: 2 }),
      kind: one(undefined, "a"),
      records: fc.array(fc.tuple(record, one(false, false, true)), { minLength: 25, maxLength: 25 }),
    });
  });
});

async function compare(Model, records, tally) {
  const validate = validator(toJsonSchema(Model));
  for (const record of records) {
    const ok = await parses(Model, record);
    expect(validate(record), JSON.stringify(record)).toBe(ok);
    tally[+ok]++;
  }
}

test("Ajv and parse agree on every type, rule, condition and default", async () => {
  const tally = [0, 0];
  await fc.assert(
    fc.asyncProperty(scenario, async ({ type, rules, list, conditions, initial, kind, records }) => {
      const options = Object.assign({}, conditions, ...rules);
      const Model = defineModel("thing", {
        value: list
          ? field.list(field[type](options), { ...list, ...conditions, default: initial })
          : field[type]({ ...options, default: initial }),
        kind: field.string({ default: kind }),
        flag: field.boolean(),
        tags: field.list(field.string()),
        rate: field.decimal(),
      });
      expect(JSON.stringify(toJsonSchema(Model))).not.toContain("$comment");
      const whole = { id: 1, value: list ? [] : null, kind: null };
      await compare(
        Model,
        records.map(([record, stored]) => (stored ? { ...whole, ...record } : record)),
        tally,
      );
    }),
    { seed: 20301231, numRuns: 300, endOnFailure: true },
  );
  expect(Math.min(...tally)).toBeGreaterThan(1000);
});

async function agree(Model, record) {
  const tally = [0, 0];
  await compare(Model, fc.sample(record, { seed: 7, numRuns: 400 }), tally);
  expect(Math.min(...tally)).toBeGreaterThan(10);
}

const loose = (fields) => fc.record(fields, { requiredKeys: [] });

test("they agree on nested and recursive rows", async () => {
  const Owner = defineModel("owner", { name: field.string({ presence: true }) });
  const Node = defineModel("node", {
    main: field.boolean(),
    owner: hasOne(Owner, { presence: { if: { main: true } } }),
    children: hasMany(() => Node, { limit: 2, atLeastOne: { where: { main: true }, allowBlank: true } }),
  });
  const { node } = fc.letrec((tie) => ({
    node: loose({
      main: fc.boolean(),
      owner: fc.option(loose({ name: one("a", "b", " ") })),
      children: fc.oneof({ maxDepth: 2 }, fc.constant([]), fc.array(tie("node"), { maxLength: 3 })),
    }),
  }));
  await agree(Node, node);
});

test("they agree on fields that are filled in together", async () => {
  const fields = { street: field.string(), floor: field.integer({ default: 1 }), lift: field.boolean() };
  const Address = defineModel("address", fields, { allOrNone: ["street", "floor", "lift"] });
  await agree(Address, loose({ street: one("", " ", "a", null), floor: one(0, null), lift: one(true, false) }));
});

test("they agree on rules of a whole list", async () => {
  const Post = defineModel("post", { tags: field.list(field.integer(), { inclusion: [1, 2, 3], exclusion: [2] }) });
  await agree(Post, loose({ tags: fc.array(fc.integer({ min: 1, max: 4 }), { maxLength: 2 }) }));
});

test("they agree on email and web addresses", async () => {
  const email = one("", "a@b.co", "zoë@münchen.example", "a..b@c.de", "a@b", "a b@c.de", "@b.co", null);
  await agree(defineModel("user", { email: field.string({ email: true }) }), loose({ email }));
  const site = one("", "https://a.example/é", "HTTP://A.EXAMPLE", "ftp://a.example", "a.example", "https:///a", null);
  for (const url of [true, { schemes: ["ftp"] }]) {
    await agree(defineModel("user", { site: field.string({ url }) }), loose({ site }));
  }
});

test.each([
  { scale: 1 },
  { precision: 3, scale: 2 },
  { precision: 2, scale: 2 },
  { precision: 2 },
  { options: [0.5, 10], scale: 2 },
])("they agree on a decimal with %j", (digits) =>
  agree(defineModel("line", { price: field.decimal(digits) }), loose({ price: decimal })),
);

test("they agree on the order of any two decimals", async () => {
  const number = fc.stringMatching(/^-?(0|[19][0-9]{0,2})(\.[0159]{1,3})?$/);
  const tally = [0, 0];
  for (const [limit, prices] of fc.sample(fc.tuple(number, fc.array(number, { minLength: 10 })), {
    seed: 3,
    numRuns: 25,
  })) {
    for (const numericality of limits(limit)) {
      const records = [limit, ...prices].map((price) => ({ price }));
      await compare(defineModel("line", { price: field.decimal({ numericality }) }), records, tally);
    }
  }
  expect(Math.min(...tally)).toBeGreaterThan(500);
});

test.each([
  "/^[a-c]+$/i",
  "/^[^a]+$/i",
  "/^\\u00e9|k/iu",
  "/^[a-]\\W?$/i",
  "/^[\\w-.]+\\-?$/",
  "/^(?<first>a)\\k<first>?\\_?$/",
  "/^a.$/s",
  "/^b$/m",
  "/b/y",
  "/{a}|]/i",
  "/^\\p{Lu}+$/iu",
  "/^(?:a|B){1,2}\\b/gi",
  "/^[a\\\\-]/i",
])("they agree on the pattern %s", (literal) => {
  const [, source, flags] = /^\/(.*)\/(\w*)$/.exec(literal);
  const unit = one("a", "a", "A", "b", "b", "B", "É", "\u212a", "-", "\n", "_", "]", ".", "\\");
  const Model = defineModel("thing", { code: field.text({ format: new RegExp(source, flags) }) });
  return agree(Model, fc.record({ code: fc.string({ unit, minLength: 1, maxLength: 2 }) }));
});
