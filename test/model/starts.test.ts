import { defineModel, field, hasMany } from "knockform";
import { describe, expect, test } from "vitest";

describe("initial", () => {
  const days = field.integer({ virtual: true, initial: ({ hours }, { perDay }) => hours / perDay });
  const Ban = defineModel("ban", { days });

  test("gets the record and the context, gives way to input, and is no change to store", async () => {
    const options = { record: { id: 1, hours: 48 }, context: { perDay: 24 } };
    expect(Ban.form(options.record, { context: options.context }).values.days).toBe(2);
    const form = await Ban.parse({ ban: { days: "3" } }, options);
    expect([form.values.days, form.changes.fields]).toEqual([3, {}]);
  });

  test("is refused on a stored field, on a password, and as anything but a function", () => {
    const define = (x) => () => defineModel("a", { x });
    expect(define(field.integer({ initial: () => 1 }))).toThrow("Add virtual: true");
    expect(define(field.list(field.integer(), { initial: () => [] }))).toThrow("Add virtual: true");
    expect(define(field.password({ virtual: true, initial: () => "" }))).toThrow("never shown");
    expect(define(field.integer({ virtual: true, initial: 1 }))).toThrow("must be a function");
  });
});

test("a copy that is parsed has none of the original's files, and one that is required is asked for", async () => {
  const file = { name: "a", type: "text/plain", size: 1, url: "/a" };
  const Item = defineModel("item", { scans: field.list(field.file()) });
  const Claim = defineModel("claim", { receipt: field.file({ presence: true }), items: hasMany(Item) });
  const form = await Claim.parse(
    { claim: { receipt: file } },
    { record: { receipt: file, items: [{ scans: [file] }] } },
  );
  expect(form.values).toEqual({ receipt: null, items: [{ scans: [] }] });
  expect(form.errors.toJSON()).toEqual({ receipt: ["can't be blank"] });
});
