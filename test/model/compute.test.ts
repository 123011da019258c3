import { defineModel, field, hasMany } from "knockform";
import { describe, expect, it } from "vitest";
import { BLANK, errorsOf, post, single, typed } from "./support.js";

describe("a computed field", () => {
  const Line = defineModel("line", {
    amount: field.decimal({
      scale: 2,
      virtual: true,
      compute: ({ quantity, price }) => quantity * Number(price.trim()),
    }),
    quantity: field.integer({ presence: true }),
    price: field.decimal({ presence: true }),
  });
  const Order = defineModel("order", {
    gross: field.decimal({ currency: "EUR", compute: ({ total }, { tax = 0 }) => Number(total) * (1 + tax) }),
    total: field.decimal({
      scale: 2,
      numericality: { lessThan: 1000 },
      compute: ({ lines }) => lines.reduce((sum, { amount }) => sum + Number(amount), 0),
    }),
    lines: hasMany(Line, { allowDestroy: true, rejectIf: "allBlank" }),
  });
  const lines = { "lines.0.quantity": "3", "lines.0.price": "0.1", "lines.1.quantity": "" };
  const record = { id: 1, total: "9.00", gross: null, lines: [{ id: 5, quantity: 2, price: "1" }] };

  it("ignores input, comes after its rows and the fields that it reads, and is stored unless it is virtual", async () => {
    const form = await post(Order, { ...lines, total: "x", "lines.0.amount": "7" }, { context: { tax: 1 } });
    expect([form.ok, form.changes.fields, form.display("gross")]).toEqual([
      true,
      { total: "0.30", gross: "0.60" },
      "€0.60",
    ]);
    expect(form.changes.rows.lines.created.map(({ fields }) => fields)).toEqual([{ quantity: 3, price: "0.1" }]);
  });

  it("counts rows that were not posted, and not those that are removed", async () => {
    expect((await Order.parse({ order: {} }, { record })).values.total).toBe("2.00");
    expect((await post(Order, { "lines.0.id": "5", "lines.0._destroy": "1" }, { record })).values.total).toBe("0.00");
    expect(
      (await post(Order, { "lines.0.id": "5" }, { record, own: { _intent: "remove:lines[0]" } })).values.total,
    ).toBe("0.00");
  });

  it("reads what pick or omit dropped from the record, and stays as it is stored if that lacks it", async () => {
    const Total = Order.pick("total");
    const { lines: _, ...bare } = record;
    const Fee = defineModel("order", {
      rush: field.boolean(),
      fee: field.integer({ compute: ({ rush }) => (rush ? 80 : 20) }),
    }).omit("rush");
    const changes = async (model, record) => (await model.parse({ order: {} }, { record })).changes.fields;
    expect(await changes(Fee, { id: 1, rush: true, fee: 5 })).toEqual({ fee: 80 });
    expect([await changes(Fee, { id: 1, fee: 80 }), await changes(Total, bare)]).toEqual([{}, {}]);
  });

  it("has no stray digits from arithmetic in a decimal without a scale", async () => {
    const Sum = defineModel("sum", { total: field.decimal({ compute: () => 0.1 + 0.2 }) });
    expect((await Sum.parse({ sum: {} })).values.total).toBe("0.3");
  });

  it("is shown as it is stored until the form is submitted", () => {
    expect(Order.form(record).values).toMatchObject({ total: "9.00", gross: "9.00", lines: [{ amount: "2.00" }] });
  });

  it("leaves it to the errors of the input that it fails on", async () => {
    expect(await errorsOf(Order, { "lines.0.quantity": "x", "lines.0.price": "" })).toEqual({
      "lines[0].quantity": ["is not a number"],
      "lines[0].price": BLANK,
    });
  });

  it("throws when it fails on valid input", async () => {
    const Broken = single(field.integer({ compute: ({ missing }) => missing.length }));
    await expect(post(Broken, { value: "" })).rejects.toThrow(TypeError);
  });

  it("is held to its rules and its type", async () => {
    expect(await errorsOf(Order, { ...lines, "lines.0.price": "500" })).toEqual({ total: ["must be less than 1000"] });
    expect(await typed(field.decimal({ precision: 2, compute: () => 100 }), "")).toEqual({
      error: expect.stringContaining("2 digits"),
    });
  });

  it("cannot be async, a file, or have a default", () => {
    expect(() => single(field.integer({ compute: async () => 1 })).form()).toThrow("cannot be async");
    expect(() => single(field.file({ compute: () => null }))).toThrow('cannot have "compute"');
    expect(() => single(field.integer({ default: 1, compute: () => 1 }))).toThrow('cannot have "default"');
  });
});

describe("normalize", () => {
  const normalize = (text) => text.replaceAll(" ", "").toUpperCase();
  const Code = single(field.string({ normalize, length: { is: 2 }, confirmation: true }));

  it("gives the value that is checked, confirmed and stored", async () => {
    const form = await post(Code, { value: "a b", value_confirmation: " ab" });
    expect([form.ok, form.changes.fields]).toEqual([true, { value: "AB" }]);
  });

  it("leaves a stored value alone until it is changed", async () => {
    const record = { id: 1, value: "ab" };
    expect((await post(Code, { value: "ab" }, { record })).changes.fields).toEqual({});
    expect((await post(Code, { value: "ac" }, { record })).changes.fields).toEqual({ value: "AC" });
  });

  it("is not given null, or input that did not parse", async () => {
    const doubled = field.integer({ normalize: (number) => number.valueOf() * 2 });
    expect([await typed(doubled, "2"), await typed(doubled, ""), await typed(doubled, "x")]).toEqual([
      4,
      null,
      { error: "is not a number" },
    ]);
  });

  it("runs on each value of a list, and then on the list", async () => {
    const tags = field.list(field.string({ normalize }), { normalize: (all) => [...new Set(all)] });
    expect(await typed(tags, ["a", " A", " ", "b"])).toEqual(["A", "B"]);
  });
});

it("what normalize gives must be of the field's type", async () => {
  const Half = defineModel("half", {
    count: field.integer({ normalize: (count) => count / 2 }),
    share: field.decimal({ scale: 2, normalize: (share) => share / 3 }),
  });
  expect(await errorsOf(Half, { count: "3" })).toEqual({ count: ["must be an integer"] });
  expect((await post(Half, { count: "4", share: "1" })).values).toEqual({ count: 2, share: "0.33" });
});
