import { defineModel, defineRule, defineType, field, hasMany } from "knockform";
import { describe, expect, test } from "vitest";
import { BLANK, Choice, errorsOf, post, Quiz, required, single } from "./support.js";

describe("derived models", () => {
  const User = defineModel(
    "user",
    { name: required, role: required },
    {
      validate: ({ name, role }) => ({
        name: name === "root" ? "is reserved" : undefined,
        role: role ? undefined : "is missing",
      }),
    },
  );

  test.each([User.pick("name"), User.pick(["name"]), User.omit("role")])(
    "do not read, show or check the rest",
    async (Profile) => {
      const form = await post(Profile, { name: "Jo", role: "admin" }, { record: { id: 1, name: "J", role: "" } });
      expect([form.ok, form.values]).toEqual([true, { id: 1, name: "Jo" }]);
      expect(await errorsOf(Profile, { name: "root" })).toEqual({ name: ["is reserved"] });
    },
  );

  test("extend adds and replaces fields, and leaves the original alone", async () => {
    const Wider = User.extend({ name: field.string(), team: required });
    expect(await errorsOf(Wider, { role: "a" })).toEqual({ team: BLANK });
    expect(await errorsOf(User, { role: "a" })).toEqual({ name: BLANK });
  });
});

test.each([
  [field.string({ presense: true }), 'record.value has no option "presense". Did you mean "presence"?'],
  [field.string({ required: true }), "Write presence: true"],
  [field.string({ length: { max: 3 } }), 'Did you mean "maximum"?'],
  [field.string({ length: 3 }), "takes true or an object"],
  [field.string({ length: {} }), "needs one of: minimum, maximum, is"],
  [field.string({ length: { in: [5, 2] } }), "minimum above its maximum"],
  [field.string({ format: "^a$" }), "must be a RegExp"],
  [field.string({ inclusion: { in: () => [] } }), "use the field's `options`"],
  [field.string({ validate: () => true, on: "save" }), '"create" or "update"'],
  [field.string({ presence: { if: { valeu: true } } }), 'Did you mean "value"?'],
  [field.list(field.string({ presence: true, if: { other: "a" } })), 'no field "other"'],
  [field.string({ validate: "slug" }), "takes functions"],
  [field.integer({ options: [{ id: 1, name: "One" }] }), "Map records to pairs"],
  [field.integer({ numericality: { lessThan: "limit" } }), "use the comparison rule"],
  [field.date({ comparison: { lessThan: "ends" } }), 'no field "ends"'],
  [field.date({ comparison: { lessThan: () => "2030-01-01" } }), "use validate"],
  [field.datetime(), 'timeZone: "UTC"'],
  [field.datetime({ timeZone: "Mars/Base" }), "Mars/Base"],
  [field.decimal({ precision: 2, scale: 3 }), "cannot be more than its precision"],
  [field.decimal({ currency: "euro" }), "euro"],
  [field.list(field.list(field.string())), "one scalar field"],
  [field.string, "must be a call such as field.string()"],
  [hasMany(undefined), "() => Model"],
  [hasMany(Choice, { rejectIf: "all_blank" }), '"allBlank" or a function'],
  [hasMany(Choice, { allow_destroy: true }), 'Did you mean "allowDestroy"?'],
  [hasMany(Choice, { distinct: "lable" }), 'Did you mean "label"?'],
])("a mistake in a field throws at definition and names the fix: %#", (definition, fix) => {
  expect(() => single(definition)).toThrow(fix);
});

test.each(["id", "errors", "isValid", "save", "base", "constructor", "_destroy", "$form", "a.b", "rows_attributes"])(
  "a field cannot be named %s",
  (name) => {
    expect(() => defineModel("post", { [name]: required })).toThrow(`post cannot have a field named "${name}"`);
  },
);

test.each([
  [() => defineModel("blog post", {}), "cannot name a model"],
  [() => defineModel("post", {}, { schema: {} }), "Standard Schema"],
  [() => defineModel("post", { a: required }, { allOrNone: ["a", "zz"] }), 'no field "zz"'],
  [() => Quiz.pick("titel"), 'Did you mean "title"?'],
  [() => Quiz.form(Promise.resolve({})), "Add await"],
  [() => Quiz.form(null, { locale: "not one" }), "is not a locale"],
  [() => Quiz.parse("", { recrod: {} }), 'Did you mean "record"?'],
  [() => Quiz.parse("", { limits: { row: 1 } }), 'Did you mean "rows"?'],
  [() => Quiz.parse(Promise.resolve("")), "Add await"],
  [() => Quiz.parse(Buffer.from("quiz[title]=a")), "String(buffer)"],
  [() => defineRule("presence", () => true), "built-in rule"],
  [() => defineType("date", { parse: String }), "built-in type"],
])("a mistake in a call names the fix: %#", async (call, fix) => {
  await expect(async () => call()).rejects.toThrow(fix);
});
