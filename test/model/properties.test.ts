import fc from "fast-check";
import { defineModel, field, hasMany, hasOne, parseParams, RequestError } from "knockform";
import { expect, test } from "vitest";
import { format } from "../../helpers/model/types/cast.js";
import { post, single } from "./support.js";

// For a longer run: FUZZ_RUNS=100000 FUZZ_SEED=7 npx vitest run test/model/properties --testTimeout=600000
const runs = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 300) };

const scalars = {
  string: field.string({
    email: true,
    url: true,
    length: { maximum: 9 },
    numericality: { odd: true },
    confirmation: true,
  }),
  integer: field.integer({ options: [1, 2], comparison: { lessThan: "decimal" } }),
  float: field.float({ numericality: { greaterThan: 0, even: true } }),
  decimal: field.decimal({ currency: "EUR", precision: 30, inclusion: [1] }),
  boolean: field.boolean({ acceptance: true }),
  date: field.date({ comparison: { lessThan: "datetime" } }),
  time: field.time(),
  datetime: field.datetime({ timeZone: "America/St_Johns" }),
  password: field.password({ confirmation: true }),
  file: field.file({ size: 1 }),
  list: field.list(field.date({ presence: true })),
};
const Tree = defineModel("tree", {
  ...scalars,
  many: hasMany(() => Tree, {
    allowDestroy: true,
    orderBy: "at",
    rejectIf: "allBlank",
    distinct: "decimal",
    replace: true,
  }),
  one: hasOne(() => Tree, { allowDestroy: true }),
});
const record = {
  id: 1,
  lock_version: 1,
  many: [
    { id: 1, at: 0 },
    { id: 2, at: 1, many: [{ id: 1 }] },
  ],
  one: { id: 2 },
};

const pieces = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 10 });
const anyText = fc.string({ unit: "binary" });
const typing = fc.oneof(
  anyText,
  fc.constantFrom("", "0", "1", "2", "1,0", "number", "textarea", "de", "ar-EG", "\ud800"),
  pieces(..."019-.,e €−/:T\0\n", "324", "pm"),
  fc
    .tuple(
      fc.constantFrom("0001-01-01", "9999-12-31", "1884-01-01", "2030-03-10"),
      fc.constantFrom("", "T00:00", " 2:30", "T23:59:59.9"),
      fc.constantFrom("", "Z", "-23:59", "+23:59", "+99:99"),
    )
    .map((parts) => parts.join("")),
);
const locale = fc.constantFrom("en", "de", "fr", "es", "de-CH", "en-IN", "ar-EG", "ja", "sv");
const names = [...Object.keys(scalars), "string_confirmation", "id", "_destroy", "_new", "_locale", "__proto__"];

async function settles(parse) {
  const form = await parse.catch((error) => void expect(error).toBeInstanceOf(RequestError));
  if (!form) return;
  for (const message of form.errors.fullMessages()) expect(message).not.toBe("");
  expect(Object.keys(form.changes.rows)).toEqual(["many", "one"]);
}

test("the parameter parser ends every input with a result or a RequestError", () => {
  const query = fc.oneof(
    anyText,
    fc.array(pieces(..."ab0[]=&%+", "[]", "[a]", "%5B", "%C3", "__proto__")).map((all) => all.join("&")),
  );
  const property = fc.property(query, (text) => {
    try {
      expect(Object.getPrototypeOf(parseParams(text))).toBe(Object.prototype);
    } catch (error) {
      expect(error).toBeInstanceOf(RequestError);
    }
  });
  fc.assert(property, runs);
});

test("a name means the same whatever was posted just before it", () => {
  const outcome = (query) => {
    try {
      return parseParams(`z=&${query}`);
    } catch (error) {
      return error.message;
    }
  };
  const property = fc.property(
    fc.array(pieces("[a]", "[b]", "[a]", "[]", "[", "]", "a"), { maxLength: 4 }),
    (tails) => {
      const pairs = tails.map((tail, index) => `a${tail}=${index}`);
      expect(outcome(pairs.join("&"))).toEqual(outcome(pairs.join("&z=&")));
    },
  );
  fc.assert(property, runs);
});

test("whatever is in a field, parse gives a form", async () => {
  const value = fc.oneof({ arbitrary: typing, weight: 3 }, fc.jsonValue({ maxDepth: 2 }));
  const fields = fc.dictionary(fc.constantFrom(...names), value);
  const property = fc.asyncProperty(fields, fields, locale, fc.boolean(), async (tree, row, locale, stored) => {
    const form = await Tree.parse({ tree: { ...tree, many: [row] } }, { locale, record: stored ? record : null });
    expect(form.ok).toBe(!Object.keys(form.errors.toJSON()).length);
    for (const name of Object.keys(scalars)) expect(form.display(name)).toBeTypeOf("string");
  });
  await fc.assert(property, runs);
});

test("whatever rows, flags and intent are posted, parse gives a form or a RequestError", async () => {
  const step = fc.constantFrom(
    "[many_attributes][0]",
    "[many_attributes][1]",
    "[many][x]",
    "[many][]",
    "[one_attributes]",
  );
  const leaf = fc.constantFrom(
    ...names,
    "id",
    "id",
    "_order][many",
    "_remove][file][",
    "_controls][tree.float",
    "list][",
    "many",
    "one",
  );
  const name = fc
    .tuple(fc.array(step, { maxLength: 2 }), leaf)
    .map(([steps, last]) => `tree${steps.join("")}[${last}]`);
  const pairs = fc.array(fc.tuple(name, fc.oneof(fc.constantFrom("1", "2"), typing)), { minLength: 1 });
  const intent = fc.constantFrom(
    "save",
    "check",
    "add:many",
    "add:one",
    "remove:one",
    "remove:many[0]",
    "up:many[1]",
    "down:many[1].many[0]",
  );
  const property = fc.asyncProperty(pairs, intent, fc.constantFrom("0", "1"), (posted, _intent, _version) =>
    settles(Tree.parse(new URLSearchParams([...posted, ...Object.entries({ _intent, _version })]), { record })),
  );
  await fc.assert(property, runs);
});

test.each(["1", "1,000", "1_1", "é.", " "])("megabytes of %j are only an error", async (unit) => {
  for (const name of ["string", "integer", "float", "decimal", "boolean", "date", "time", "datetime"]) {
    const form = await Tree.parse({ tree: { [name]: `1${unit.repeat(9e6 / Buffer.byteLength(unit))}x` } });
    expect(form.errors.toJSON()).toHaveProperty(name);
  }
});

const instant = fc.date({ min: new Date("1000-01-02"), max: new Date("9999-12-30"), noInvalidDate: true });

test.each([
  ["integer", fc.maxSafeInteger()],
  ["float", fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0)],
  ["decimal", fc.tuple(fc.bigInt(), fc.nat()).map(([whole, fraction]) => `${whole}.${fraction}`)],
  ["date", instant.map((date) => date.toISOString().slice(0, 10))],
  ["text", anyText.filter((text) => !/[\0\r]/.test(text))],
])("any %s reads back from its control in any language", async (type, values) => {
  const model = single(field[type]());
  const property = fc.asyncProperty(values, locale, async (value, locale) => {
    const form = await post(model, { value: format(model.fields[0], value, locale) }, { locale });
    expect(form.values.value).toBe(value);
  });
  await fc.assert(property, runs);
});

test("any stored instant comes back from its control unchanged", async () => {
  const model = single(scalars.datetime);
  const property = fc.asyncProperty(instant, async (value) => {
    const text = format(model.fields[0], value.toISOString(), "en");
    const form = await post(model, { value: text }, { record: { id: 1, value } });
    expect([form.ok, form.changes.fields]).toEqual([true, {}]);
  });
  await fc.assert(property, runs);
});
