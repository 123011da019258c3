import { defineType, field } from "knockform";
import { afterEach, describe, expect, test, vi } from "vitest";
import { post, single, typed } from "./support.js";

const NOT_A_NUMBER = { error: "is not a number" };
const TOO_LARGE = { error: "is too large to store exactly" };
const euros = field.decimal({ currency: "EUR" });
const london = field.datetime({ timeZone: "Europe/London" });

/** Messages in other languages belong to their catalogues, so these tests read the code. */
async function read(definition, text, locale) {
  const form = await post(single(definition), { value: text }, { locale });
  return form.ok ? form.values.value : [...form.errors].map(({ code }) => code);
}

describe("numbers as people type them", () => {
  test.each([
    ["en", "1,234.50", "1234.50"],
    ["en", " \u00a012.5\u00a0", "12.5"],
    ["en", "１２３．５", "123.5"],
    ["en", "−5", "-5"],
    ["en", "-0.00", "0.00"],
    ["en", "0.1234567890123456789012345", "0.1234567890123456789012345"],
    ["de", "1.234,50", "1234.50"],
    ["de", "1,5", "1.5"],
    ["fr", "1 234,50", "1234.50"],
    ["fr", "1\u202f234,50", "1234.50"],
    ["de-CH", "1'234.50", "1234.50"],
    ["en-IN", "12,34,567.5", "1234567.5"],
    ...["1,5", "12,34", "0,500", "1.2.3", "1,,000", "5\0", "€5", "--5"].map((text) => ["en", text, ["not_a_number"]]),
    ["de", "1.5", ["not_a_number"]],
  ])("in %s, %j gives %j", async (locale, text, value) => {
    expect(await read(field.decimal(), text, locale)).toEqual(value);
  });

  test.each([
    ["en", "EUR", "€1,234.5", "1234.50"],
    ["en", "EUR", "-€5", "-5.00"],
    ["en", "EUR", "EUR 5", "5.00"],
    ["de", "EUR", "1.234,50\u00a0€", "1234.50"],
    ["en", "USD", "＄５", "5.00"],
    ["ja", "JPY", "¥500", "500"],
    ["ja", "JPY", "￥500", "500"],
    ...["1€50", "1€500", "$5", "5\0", ".€5", "€"].map((text) => ["en", "EUR", text, ["not_a_number"]]),
  ])("in %s, a field in %s reads %j as %j", async (locale, currency, text, value) => {
    expect(await read(field.decimal({ currency }), text, locale)).toEqual(value);
  });

  test("an integer is exact or an error", async () => {
    expect(await typed(field.integer(), "10,000")).toBe(10_000);
    expect(await typed(field.integer(), "-9007199254740991")).toBe(-Number.MAX_SAFE_INTEGER);
    expect(await typed(field.integer(), "9007199254740993")).toEqual(TOO_LARGE);
    expect(await typed(field.integer(), "four")).toEqual(NOT_A_NUMBER);
  });

  test("a number too large to hold is an error", async () => {
    expect(await typed(field.float(), "2.5e3")).toBe(2500);
    expect(await typed(field.float(), "1e309")).toEqual(TOO_LARGE);
    expect(await typed(field.decimal({ numericality: { lessThan: 5 } }), "9".repeat(5e6))).toEqual(TOO_LARGE);
  });

  test("a decimal is padded to its scale and never rounded", async () => {
    const price = field.decimal({ precision: 5, scale: 2 });
    expect(await typed(price, "999.9")).toBe("999.90");
    expect(await typed(price, "1.500")).toBe("1.50");
    expect(await typed(price, "1.005")).toEqual({ error: "must have at most 2 decimal places" });
    expect(await typed(price, "1000")).toEqual({ error: "must have at most 3 digits before the decimal mark" });
    expect(await typed(field.decimal({ precision: 3 }), "1.5")).toEqual({ error: "must be a whole number" });
  });

  test("the language of the page decides, whatever the reply is in", async () => {
    const form = await post(single(euros), { value: "1,50", _locale: "de" }, { locale: "en" });
    expect([form.values.value, form.locale]).toEqual(["1.50", "en"]);
  });

  test("a native number input is read with a point in any language", async () => {
    const fields = "record[value]=1.234&record[_controls][record.value]=number";
    expect((await single(field.float()).parse(fields, { locale: "de" })).values.value).toBe(1.234);
  });

  test.each([
    [field.decimal(), "1.234", "1.234"],
    [field.decimal(), 1.5, "1.5"],
    [field.decimal(), "1,234", "1.234"],
    [field.decimal(), "1.234,50", "1234.50"],
    [field.date(), "01/02/2030", "2030-02-01"],
    [field.date(), new Date("2030-02-01"), "2030-02-01"],
  ])("JSON in German takes a value's own spelling, or else German: %#", async (definition, value, expected) => {
    expect((await single(definition).parse({ record: { value } }, { locale: "de" })).values.value).toBe(expected);
  });
});

describe("dates and times", () => {
  afterEach(() => vi.unstubAllEnvs());

  test.each([
    ["en", "12/31/2030", "2030-12-31"],
    ["en-GB", "1/2/2030", "2030-02-01"],
    ["de", "1.2.2030", "2030-02-01"],
    ["de", " 2030-02-01 ", "2030-02-01"],
    ["ko", "2030. 2. 1.", "2030-02-01"],
    ["en", "２０３０－０２－０１", "2030-02-01"],
    ["en", "2/30/2030", ["impossible_date"]],
    ["en", "0000-01-01", ["impossible_date"]],
    ["en", "1/2/30", ["not_a_date"]],
  ])("in %s, the date %j gives %j", async (locale, text, value) => {
    expect(await read(field.date(), text, locale)).toEqual(value);
  });

  test.each(["en", "de", "ar-EG", "fa", "th", "bg", "hu"])("the example date in %s can be typed", async (locale) => {
    const [{ params }] = (await post(single(field.date()), { value: "soon" }, { locale })).errors;
    expect(await read(field.date(), params.example, locale)).toBe("2030-12-31");
  });

  test.each([
    ["9:05", "09:05"],
    ["14:30:00", "14:30"],
    ["14:30:15", "14:30:15"],
    ["2:30 p.m.", "14:30"],
    ["2pm", "14:00"],
    ["12 AM", "00:00"],
    ["14h", "14:00"],
    ["14 h 30", "14:30"],
    ...["24:00", "13pm", "9", "9:60"].map((text) => [text, ["not_a_time"]]),
  ])("the time %j gives %j", async (text, value) => {
    expect(await read(field.time(), text)).toEqual(value);
  });

  test.each([
    ["2030-01-15T10:00", "2030-01-15T10:00:00.000Z"],
    ["2030-07-15T10:00", "2030-07-15T09:00:00.000Z"],
    ["7/15/2030, 2pm", "2030-07-15T13:00:00.000Z"],
    ["2030-07-15T10:00:00+02:00", "2030-07-15T08:00:00.000Z"],
    ["2030-10-27T01:30", "2030-10-27T00:30:00.000Z"],
    ["2030-03-31T01:30", ["skipped_time"]],
    ["2030-07-15", ["not_a_datetime"]],
    ["9999-12-31T23:00-05:00", ["impossible_date"]],
  ])("in London, %j gives %j", async (text, value) => {
    expect(await read(london, text)).toEqual(value);
  });

  test.each(["America/Sao_Paulo", "Pacific/Auckland"])("a date stays put on a server in %s", async (zone) => {
    vi.stubEnv("TZ", zone);
    for (const value of [new Date(2024, 2, 1), new Date("2024-03-01"), "2024-03-01 00:00:00"]) {
      const form = single(field.date()).form({ id: 1, value });
      expect([form.values.value, form.display("value")]).toEqual(["2024-03-01", "Mar 1, 2024"]);
    }
  });
});

describe("text, booleans and lists", () => {
  test("text stays as typed, with line ends normalised", async () => {
    expect(await typed(field.string(), "  a ")).toBe("  a ");
    expect(await typed(field.string(), "")).toBe("");
    expect(await typed(field.text(), "\r\na\rb")).toBe("\na\nb");
    expect(await typed(field.string({ trim: true }), "\u00a0a ")).toBe("a");
    expect(await typed(field.string(), "a\0")).toEqual({ error: "contains a null character, which cannot be stored" });
  });

  test("a word that is neither yes nor no is no boolean", async () => {
    expect(await typed(field.boolean(), "perhaps")).toEqual({ error: "is invalid" });
  });

  test.each(["string", "integer", "boolean", "date"])("a group of values is no %s", async (type) => {
    for (const value of [{ a: "1" }, ["1"], new File(["x"], "x.txt")]) {
      const form = await single(field[type]()).parse({ record: { value } });
      expect(form.errors.toJSON()).toEqual({ value: ["is invalid"] });
    }
  });

  test("a list tells cleared from absent, and drops the hidden blank", async () => {
    const [tags, record] = [field.list(field.integer()), { id: 1, value: [1] }];
    expect(await typed(tags, ["", "2"], { record })).toEqual([2]);
    expect(await typed(tags, [""], { record })).toEqual([]);
    expect((await post(single(tags), { other: "" }, { record })).values.value).toEqual([1]);
    expect(await typed(tags, ["1", "x"])).toEqual(NOT_A_NUMBER);
  });

  test("a list may come one per line, or with indexes", async () => {
    const tags = field.list(field.string());
    expect(await typed(tags, "a\r\n\r\nb")).toEqual(["a", "b"]);
    expect((await post(single(tags), { "value.0": "a", "value.1": "b" })).values.value).toEqual(["a", "b"]);
  });
});

test.each([
  ["null text", field.string(), null, ""],
  ["a line break in an input", field.string(), "a\r\nb", "ab"],
  ["CRLF in a textarea", field.text(), "a\r\nb", "a\r\nb"],
  ["a NUL", field.string(), "a\0", "a\ufffd"],
  ["an unticked null", field.boolean(), null, "0"],
  ["SQLite's true", field.boolean(), 1, "1"],
  ["a bigint", field.integer(), 2n ** 60n, String(2n ** 60n)],
  ["a driver's float", euros, 1.5, "1.50"],
  ["more places than the scale", euros, "1.005", "1.005"],
  ["milliseconds", london, new Date("2030-07-15T09:00:00.123Z"), "2030-07-15T10:00"],
  ["the second of a repeated hour", london, "2030-10-27 01:30:00", "2030-10-27T01:30"],
  ["ticked boxes in another order", field.list(field.integer(), { options: [1, 2] }), [2, 1], ["", "1", "2"]],
])("what a browser makes of %s is no change", async (_, definition, value, text) => {
  const fields = { [Array.isArray(text) ? "value." : "value"]: text };
  const form = await post(single(definition), fields, { record: { id: 1, value } });
  expect([form.ok, form.changes.fields]).toEqual([true, {}]);
});

test.each([
  [euros, 1234.5, "en", "€1,234.50"],
  [euros, "12345678901234567.89", "de", "12.345.678.901.234.567,89\u00a0€"],
  [field.decimal({ scale: 24 }), "0.5", "en", "0.50000000000000000000"],
  [field.integer(), 2030, "en", "2030"],
  [field.boolean(), false, "en", "No"],
  [field.password(), "secret", "en", ""],
  [field.list(field.integer(), { options: { One: 1, Two: 2 } }), [2, 1], "en", "Two, One"],
])("display writes a value for a reader: %#", (definition, value, locale, text) => {
  expect(single(definition).form({ id: 1, value }, { locale }).display("value")).toBe(text);
});

describe("a custom type", () => {
  const percent = defineType("percent", {
    parse: (text) => (/^\d+%$/.test(text) ? Number.parseInt(text, 10) / 100 : undefined),
    format: (value) => `${value * 100}%`,
  });
  const point = defineType("point", {
    parse(text) {
      const [, x, y] = /^(\d+),(\d+)$/.exec(text) ?? [];
      return x ? { x: +x, y: +y } : new Error("must be x,y");
    },
    format: ({ x, y }) => `${x},${y}`,
    load: (stored) => (typeof stored === "string" ? JSON.parse(stored) : stored),
  });

  test("parses, refuses and takes rules", async () => {
    expect(await typed(percent(), "25%")).toBe(0.25);
    expect(await typed(percent(), "lots")).toEqual({ error: "is invalid" });
    expect(await typed(percent({ presence: true }), " ")).toEqual({ error: "can't be blank" });
    expect(await typed(point(), "1")).toEqual({ error: "must be x,y" });
  });

  test("takes its own value as JSON, and checks it", async () => {
    const parse = (type, value) => single(type()).parse({ record: { value } });
    expect((await parse(percent, 0.25)).values.value).toBe(0.25);
    expect((await parse(point, { x: 1, y: 2, admin: true })).values.value).toEqual({ x: 1, y: 2 });
    expect((await parse(point, { x: "no" })).errors.toJSON()).toEqual({ value: ["must be x,y"] });
  });

  test("is unchanged when its text is", async () => {
    const form = await post(single(point()), { value: "1,2" }, { record: { id: 1, value: '{"x":1,"y":2}' } });
    expect(form.changes.fields).toEqual({});
  });
});
