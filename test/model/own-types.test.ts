import { defineModel, defineRule, defineType, field, formFor, hasMany, hasOne, html } from "knockform";
import { describe, expect, test } from "vitest";
import { avoids } from "../support/own-types.js";
import { Choice, errorsOf, post, single } from "./support.js";

describe("an option's value is checked at definition", () => {
  const admin = (context) => context.admin;

  test.each([
    ["allowDestroy", hasMany(Choice, { allowDestroy: admin })],
    ["allowDestroy", hasOne(Choice, { allowDestroy: Promise.resolve(false) })],
    ["replace", hasMany(Choice, { replace: admin })],
    ["orderBy", hasMany(Choice, { orderBy: true })],
    ["limit", hasMany(Choice, { limit: "3" })],
    ["where", hasMany(Choice, { atLeastOne: { where: { label: /a/ } } })],
    ["by", hasMany(Choice, { distinct: { by: admin } })],
    ...[
      "readOnly",
      "createOnly",
      "setOnce",
      "virtual",
      "trim",
      "allowNil",
      "allowBlank",
      "label",
      "hint",
      "control",
    ].map((option) => [option, field.string({ [option]: admin })]),
    ["readOnly", field.list(field.string(), { readOnly: admin })],
    ["label", field.string({ label: { en: "Name" } })],
    ["if", field.string({ presence: true, if: { value: admin } })],
    ["allowBlank", field.string({ presence: { allowBlank: admin } })],
    ["caseSensitive", field.string({ uniqueness: { caseSensitive: admin } })],
    ["onlyInteger", field.float({ numericality: { onlyInteger: admin } })],
    ["tooLong", field.string({ length: { maximum: 1, tooLong: admin } })],
    ["schemes", field.string({ url: { schemes: /https/ } })],
    ["in", field.file({ accept: 5 })],
    ["pattern", field.string({ avoids: "admin" })],
    ["pattern", field.string({ validate: avoids({ pattern: "admin" }) })],
    ["on", field.string({ validate: avoids({ pattern: /a/, on: "save" }) })],
  ])("%s, case %#", (option, definition) => {
    expect(() => single(definition)).toThrow(`"${option}" must be`);
  });

  test.each(["version", "allOrNone", "label"])("the model's %s", (option) => {
    expect(() => defineModel("post", {}, { [option]: admin })).toThrow(`"${option}" must be`);
  });

  test("a truthy flag is on, a falsy one is off, and a hint may be markup", async () => {
    const Post = defineModel("post", {
      locked: field.string({ readOnly: "yes", hint: html`<b>Fixed</b>` }),
      open: field.string({ readOnly: 0, label: null }),
      choices: hasMany(Choice, { allowDestroy: 1 }),
    });
    const record = { id: 1, locked: "a", open: "a", choices: [{ id: 2, label: "x" }] };
    const form = await Post.parse(
      { post: { locked: "b", open: "b", choices: [{ id: 2, _destroy: true }] } },
      { record },
    );
    expect(form.values).toEqual({ id: 1, locked: "a", open: "b", choices: [] });
  });
});

test.each([{ if: { single: true } }, { unless: (record) => !record.single }])(
  "a hasMany's limit holds only under its condition %#",
  async (condition) => {
    const Poll = defineModel("poll", { single: field.boolean(), choices: hasMany(Choice, { limit: 1, ...condition }) });
    const choices = [{ label: "a" }, { label: "b" }];
    expect((await Poll.parse({ poll: { single: false, choices } })).ok).toBe(true);
    expect((await Poll.parse({ poll: { single: true, choices } })).errors.toJSON()).toEqual({
      choices: ["must have at most 1 entry"],
    });
  },
);

describe("a rule of one's own", () => {
  const after = defineRule("after", (value, { options, record }) => value > record[options.field], {
    members: ["value"],
    options: { field: (value) => typeof value === "string" },
    needs: ["field"],
    reads: ({ field }) => [field],
    attributes: ({ field }) => ({ "data-after": field }),
  });

  test.each([
    [field.string({ validate: after({ feild: "value" }) }), 'Did you mean "field"?'],
    [field.string({ validate: after }), "needs one of: field"],
    [field.string({ after: { field: 3 } }), '"field" cannot be 3'],
    [field.string({ after: { field: "valeu" } }), 'Did you mean "value"?'],
    [hasMany(Choice, { after: { field: "value" } }), 'no option "after"'],
  ])("is held to the options, fields and members that it lists: %#", (definition, message) => {
    expect(() => single(definition)).toThrow(message);
  });

  test("gives its control the attributes that it implies", () => {
    const Span = defineModel("span", { from: field.string(), to: field.string({ after: { field: "from" } }) });
    expect(String(formFor(Span.form(), (f) => f.input("to")))).toContain('data-after="from"');
  });
});

describe("a type of one's own", () => {
  const pin = defineType("pin", { parse: (text) => (/^\d{4}$/.test(text) ? text : undefined), secret: true });
  const measure = defineType("measure", {
    options: { unit: (value) => !!value },
    parse: (text, { field }) => (text.endsWith(field.unit) ? Number.parseInt(text, 10) : undefined),
  });

  test("that is secret is never rendered, and stays as it is when left blank", async () => {
    const Card = single(pin({ presence: true }));
    const record = { id: 1, value: "8642" };
    expect(String(formFor(Card.form(record), (f) => f.inputs()))).not.toContain("8642");
    const form = await post(Card, { value: "" }, { record });
    expect([form.ok, form.values]).toEqual([true, { id: 1 }]);
  });

  test("reads its own options from the field, in a confirmation too", async () => {
    const Parcel = single(measure({ unit: "kg", confirmation: true }));
    expect(await errorsOf(Parcel, { value: "3kg", value_confirmation: "3kg" })).toEqual({});
    expect(await errorsOf(Parcel, { value: "3lb" })).toEqual({ value: ["is invalid"] });
    expect(() => single(measure({ unit: /kg/ }))).toThrow("a value that JSON can hold");
  });
});
