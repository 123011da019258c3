import { defineModel, field, hasMany, parseParams } from "knockform";
import { expect, test } from "vitest";

const Line = defineModel("line", { unitPrice: field.decimal(), sku: field.string({ label: "Article" }) });
const Order = defineModel("purchase_order", { at: field.datetime({ timeZone: "UTC" }), lines: hasMany(Line) });

test("a form gives the labels of its model and members, with or without rows", () => {
  const form = Order.form();
  const paths = [undefined, "lines", "lines.unitPrice", "lines[3].sku"];
  expect(paths.map((path) => form.label(path))).toEqual(["Purchase order", "Lines", "Unit price", "Article"]);
  expect(() => form.label("lines.skus")).toThrow('Did you mean "sku"?');
});

test("a datetime that is stored with milliseconds is unchanged by any spelling of its second", async () => {
  const record = { id: 1, at: "2030-01-01T10:20:59.123Z" };
  const changed = async (at) => (await Order.parse(`purchase_order[at]=${at}`, { record })).changes.fields;
  expect(await changed("2030-01-01T10:20:59.000")).toEqual({});
  expect(await changed("2030-01-01T10:20:58")).toEqual({ at: "2030-01-01T10:20:58.000Z" });
});

test.each([
  ["a=x=y&b=%26%3D+%2B", { a: "x=y", b: "&= +" }],
  ["a=%01%02&b=\x01=\x02", { a: "\x01\x02", b: "\x01=\x02" }],
  ["a=%2501", { a: "%01" }],
])("separators and control characters in a value stay text: %j", (query, expected) => {
  expect(parseParams(query)).toEqual(expected);
});
