import { defineModel, defineRule, field, hasMany, hasOne } from "knockform";
import { describe, expect, test } from "vitest";
import { BLANK, Cover, errorsOf, post, required, single, typed } from "./support.js";

const stored = { record: { id: 1 } };

describe("rules on one value", () => {
  test.each([
    [field.string({ length: { in: [2, 3] } }), "abc", "abcd", "is too long (maximum is 3 characters)"],
    [field.integer({ numericality: { in: [1, 5] } }), "1", "0", "must be greater than or equal to 1"],
    [field.integer({ numericality: { lessThan: 10_000 } }), "9", "10000", "must be less than 10,000"],
    [
      field.decimal({ numericality: { greaterThan: "0.1" } }),
      "0.10000000000000000001",
      "0.10",
      "must be greater than 0.1",
    ],
    [field.string({ format: /a/g }), "a", "b", "is invalid"],
    [field.string({ inclusion: ["a"] }), "a", "b", "is not included in the list"],
    [field.string({ exclusion: { within: ["b"] } }), "a", "b", "is reserved"],
    [field.string({ email: true }), " zoë@example.org ", "zoe@example", "is not an email address"],
    [field.string({ email: true }), "", `a@${"b.".repeat(4e6)}`, "is not an email address"],
    [field.string({ url: { message: "no" } }), "https://example.org/a?b", "javascript://x/%0Aalert(1)", "no"],
    [field.string({ url: { schemes: ["ftp"], message: "no" } }), "ftp://example.org", "https://example.org", "no"],
    [
      field.date({ comparison: { greaterThan: "2030-01-01" } }),
      "2030-01-02",
      "2030-01-01",
      "must be greater than Jan 1, 2030",
    ],
    [field.list(field.integer({ numericality: { odd: true } })), ["1", "3"], ["1", "2", "4"], "must be odd"],
    [field.list(field.string(), { length: { maximum: 1 } }), ["", "a"], ["a", "b"], "must have at most 1 entry"],
    [field.list(field.string(), { presence: true }), ["a"], [""], "can't be blank"],
    [field.string({ presence: { message: "taken" } }), "a", "", "has already been taken"],
    [field.string({ presence: { message: "Required" } }), "a", "", "Required"],
  ])("pass one value and refuse another: %#", async (definition, good, bad, error) => {
    expect(await typed(definition, bad)).toEqual({ error });
    expect(await typed(definition, good)).not.toHaveProperty("error");
  });

  test("an unticked box is a refusal on a stored record too", async () => {
    expect(await typed(field.boolean({ acceptance: true, virtual: true }), "0", stored)).toEqual({
      error: "must be accepted",
    });
  });

  test("an unticked box answers a boolean that must be true or false", async () => {
    expect(await typed(field.boolean({ inclusion: [true, false] }), "0", stored)).toBe(false);
  });

  test("a rule set to false is off", async () => {
    expect(await typed(field.string({ presence: false }), "")).toBe("");
  });
});

describe("rules across fields", () => {
  test("a comparison waits for the other field, and shows its value", async () => {
    const Trip = defineModel("trip", { from: field.date(), to: field.date({ comparison: { greaterThan: "from" } }) });
    expect(await errorsOf(Trip, { from: "2030-01-02", to: "2030-01-01" })).toEqual({
      to: ["must be greater than Jan 2, 2030"],
    });
    expect(await errorsOf(Trip, { from: "", to: "2030-01-01" })).toEqual({});
    expect(await errorsOf(Trip, { from: "2030-01-02", to: "" })).toEqual({ to: BLANK });
  });

  test("an integer compares with a decimal by value", async () => {
    const Bid = defineModel("bid", {
      cap: field.decimal(),
      sum: field.integer({ comparison: { lessThanOrEqualTo: "cap" } }),
    });
    expect(await errorsOf(Bid, { cap: "5.00", sum: "5" })).toEqual({});
    expect(await errorsOf(Bid, { cap: "4.99", sum: "5" })).toEqual({ sum: ["must be less than or equal to 4.99"] });
  });

  test("allOrNone asks for the rest once one is filled in", async () => {
    const Spot = defineModel("spot", { lat: field.float(), lon: field.float() }, { allOrNone: ["lat", "lon"] });
    expect(await errorsOf(Spot, { lat: "0", lon: "" })).toEqual({ lon: BLANK });
    expect(await errorsOf(Spot, { lat: "", lon: "" })).toEqual({});
    expect(await errorsOf(Spot, { lat: "1", lon: "2" })).toEqual({});
  });

  test("a confirmation is checked and then left out of the values", async () => {
    const form = await post(single(field.string({ confirmation: true })), { value: "a", value_confirmation: "a" });
    expect([form.ok, form.values]).toEqual([true, { value: "a" }]);
  });

  test("a field that can no longer change needs no confirming", async () => {
    const Locked = single(field.string({ confirmation: true, createOnly: true }));
    expect(await errorsOf(Locked, { value_confirmation: "" }, { record: { id: 1, value: "a" } })).toEqual({});
  });

  test("a whole-record rule blames the record or a field", async () => {
    const validate = [({ a }) => a !== "x" || "Not that", ({ a, b }) => ({ b: a === b ? "is the same" : undefined })];
    const Pair = defineModel("pair", { a: field.string(), b: field.string() }, { validate });
    expect(await errorsOf(Pair, { a: "x", b: "x" })).toEqual({ base: ["Not that"], b: ["is the same"] });
    expect(await errorsOf(Pair, { a: "y", b: "z" })).toEqual({});
  });
});

describe("conditions", () => {
  const fields = { on: field.boolean(), kind: field.string(), tags: field.list(field.string()), rate: field.decimal() };

  test.each([
    [{ if: { on: true } }, { on: "1" }, { on: "0" }],
    [{ unless: { on: true } }, { on: "0" }, { on: "1" }],
    [{ if: { kind: ["a", "b"] } }, { kind: "b" }, { kind: "c" }],
    [{ if: { kind: true } }, { kind: "c" }, { kind: " " }],
    [{ if: { kind: null } }, { kind: "" }, { kind: "c" }],
    [{ if: { tags: "a" } }, { "tags.": ["b", "a"] }, { "tags.": ["b"] }],
    [{ if: { rate: 0.5 } }, { rate: "0.50" }, { rate: "0.51" }],
    [{ if: { on: true, kind: "a" } }, { on: "1", kind: "a" }, { on: "1", kind: "b" }],
    [{ if: (record, context) => record.kind === context.kind }, { kind: "z" }, { kind: "a" }],
  ])("%j turns a rule on and off", async (condition, on, off) => {
    for (const options of [{ presence: condition }, { presence: true, ...condition }]) {
      const Model = defineModel("record", { ...fields, note: field.string(options) });
      expect(await errorsOf(Model, on, { context: { kind: "z" } })).toEqual({ note: BLANK });
      expect(await errorsOf(Model, off, { context: { kind: "z" } })).toEqual({});
    }
  });

  test("on tells a create from an update", async () => {
    const Model = defineModel("record", {
      a: field.string({ presence: { on: "create" } }),
      b: field.string({ presence: { on: "update" } }),
    });
    expect(await errorsOf(Model, { a: "" })).toEqual({ a: BLANK });
    expect(await errorsOf(Model, { a: "" }, stored)).toEqual({ b: BLANK });
  });
});

describe("collection rules", () => {
  const Line = defineModel("line", { code: field.string(), price: field.decimal(), main: field.boolean() });
  const order = (options) => defineModel("order", { lines: hasMany(Line, { allowDestroy: true, ...options }) });

  test("only live rows count", async () => {
    const Order = order({ length: { minimum: 1 }, rejectIf: "allBlank" });
    const fields = { "lines.0.id": "5", "lines.0._destroy": "1", "lines.1.code": "" };
    const options = { record: { id: 1, lines: [{ id: 5 }] } };
    expect(await errorsOf(Order, fields, options)).toEqual({ lines: ["must have at least 1 entry"] });
    expect(await errorsOf(Order, { ...fields, "lines.1.code": "a" }, options)).toEqual({});
  });

  test("distinct blames the repeat under its own key, and lets blanks be", async () => {
    const fields = {
      "lines.0._destroy": "1",
      "lines.9.code": "a",
      "lines.4.code": "A",
      "lines.5.code": "",
      "lines.6.code": "",
    };
    expect(await errorsOf(order({ distinct: "code" }), fields)).toEqual({});
    expect(await errorsOf(order({ distinct: { by: "code", caseSensitive: false } }), fields)).toEqual({
      "lines[4].code": ["has already been taken"],
    });
  });

  test("distinct compares several fields, and decimals by value", async () => {
    const fields = { "lines.0.price": "1.5", "lines.1.price": "1.50", "lines.2.price": "1.5", "lines.2.code": "b" };
    expect(Object.keys(await errorsOf(order({ distinct: ["price", "code"] }), fields))).toEqual(["lines[1].price"]);
  });

  test("atLeastOne wants a row that meets its condition", async () => {
    const Order = order({ atLeastOne: { where: { main: true } } });
    expect(await errorsOf(Order, { "lines.0.main": "0" })).toEqual({ lines: ["must have at least one with Main"] });
    expect(await errorsOf(Order, { "lines.0.main": "0", "lines.1.main": "1" })).toEqual({});
  });

  test("a function sees the live rows", async () => {
    const Order = order({ validate: (lines) => lines.map(({ code }) => code).join("+") });
    const fields = { "lines.0.code": "a", "lines.1._destroy": "1", "lines.2.code": "c" };
    expect(await errorsOf(Order, fields)).toEqual({ lines: ["a+c"] });
  });

  test("a child can be required", async () => {
    expect(await errorsOf(defineModel("book", { cover: hasOne(Cover, { presence: true }) }), { x: "" })).toEqual({
      cover: BLANK,
    });
  });
});

describe("custom and async rules", () => {
  const multipleOf = defineRule("multipleOf", (n, { options }) => n % options.step === 0);

  test("a named rule works in validate and as an option", async () => {
    expect(await typed(field.integer({ validate: multipleOf({ step: 6, message: "no" }) }), "7")).toEqual({
      error: "no",
    });
    expect(await typed(field.integer({ multipleOf: { step: 6 } }), "7")).toEqual({ error: "is invalid" });
    expect(await typed(field.integer({ multipleOf: { step: 6 } }), "12")).toBe(12);
  });

  test("a rule is not asked about input that is no value", async () => {
    expect(await typed(field.integer({ validate: () => "asked" }), "x")).toEqual({ error: "is not a number" });
  });

  test("async errors keep the order of their rules", async () => {
    const slow = () => new Promise((resolve) => setTimeout(resolve, 10, "slow"));
    expect(await typed(field.string({ validate: [slow, async () => "fast"] }), "a")).toEqual({ error: "slow, fast" });
  });

  test("a rule that throws rejects the parse with its error", async () => {
    const offline = () => Promise.reject(new Error("offline"));
    const broken = () => JSON.parse("{");
    await expect(typed(field.string({ validate: offline }), "a")).rejects.toThrow("offline");
    await expect(typed(field.string({ validate: [offline, broken] }), "a")).rejects.toThrow(SyntaxError);
  });
});

describe("uniqueness", () => {
  const TAKEN = ["has already been taken"];
  const order = (options) => {
    const Line = defineModel("line", { code: field.string({ uniqueness: true, ...options }) });
    return defineModel("order", { lines: hasMany(Line, { allowDestroy: true }) });
  };
  const record = {
    id: 1,
    lines: [
      { id: 5, code: "X" },
      { id: 6, code: "Y" },
    ],
  };
  const table = [...record.lines, { id: 99, code: "Z" }];
  const store = {
    isTaken: async ({ where, except }) => table.some(({ id, code }) => code === where.code && !except.includes(id)),
  };

  test.each([
    ["another record's value", { "lines.2.code": "Z" }, ["lines[2].code"]],
    ["the value of a row that was not posted", { "lines.2.code": "X" }, ["lines[2].code"]],
    ["twins in one submission", { "lines.2.code": "N", "lines.3.code": "N" }, ["lines[3].code"]],
    [
      "a new twin above the stored row",
      { "lines.2.code": "X", "lines.0.id": "5", "lines.0.code": "X" },
      ["lines[2].code"],
    ],
    ["removing a value and adding it again", { "lines.0.id": "5", "lines.0._destroy": "1", "lines.2.code": "X" }, []],
    ["swapping two values", { "lines.0.id": "5", "lines.0.code": "Y", "lines.1.id": "6", "lines.1.code": "X" }, []],
    ["blanks", { "lines.2.code": "", "lines.3.code": "" }, []],
  ])("judges %s", async (_, fields, paths) => {
    expect(await errorsOf(order(), fields, { record, store })).toEqual(
      Object.fromEntries(paths.map((path) => [path, TAKEN])),
    );
  });

  test("a locked row still holds its value", async () => {
    const fields = { "lines.0.id": "5", "lines.2.code": "X" };
    expect(await errorsOf(order({ createOnly: true }), fields, { record, store })).toEqual({ "lines[2].code": TAKEN });
  });

  test("the store is asked with the scope, and only about a change", async () => {
    const User = defineModel("user", {
      team: required,
      name: field.string({ uniqueness: { scope: "team", caseSensitive: false } }),
    });
    const asked = [];
    const options = {
      record: { id: 7, team: "a", name: "Jo" },
      store: { isTaken: async (query) => !asked.push(query) },
    };
    await post(User, { name: "Jo" }, options);
    await post(User, { team: "b" }, options);
    expect(asked).toEqual([{ model: "user", where: { name: "Jo", team: "b" }, except: [7], caseSensitive: false }]);
  });

  test("without a store it says to pass one", async () => {
    await expect(post(order(), { "lines.0.code": "A" })).rejects.toThrow("{ store }");
  });
});
