import { field } from "knockform";
import { expect, test } from "vitest";
import { Problem } from "../../helpers/model/problem.js";
import { cast, format } from "../../helpers/model/types/cast.js";
import { fromTextBox, isRight, LOCALES, Sample, writtenIn } from "../support/written-by-intl.js";
import { post, single } from "./support.js";

const fields = Object.fromEntries(Sample.fields.map((each) => [each.name, each]));

function read(name, text, locale) {
  const value = cast(fields[name], text, locale);
  return value instanceof Problem ? value.code : value;
}

test("more than a hundred locales are tried", () => {
  expect(LOCALES.length).toBeGreaterThan(100);
});

test.each(LOCALES)("in %s, what Intl writes and what a control shows are read back", async (locale) => {
  const written = writtenIn(locale, 8);
  const wrong = [];
  for (const each of written) {
    const read = await fromTextBox(each, locale);
    if (!isRight(each, read)) wrong.push(`${each.name} ${each.text} gave ${read}, not ${each.value}`);
  }
  expect(wrong).toEqual([]);
  const values = [
    ...written.filter(({ value }) => /\d/.test(value)),
    { name: "date", value: "1409-09-02" },
    { name: "date", value: "2573-03-04" },
  ];
  const shown = values.map(({ name, value }) => read(name, format(fields[name], value, locale), locale));
  expect(shown).toEqual(values.map(({ value }) => value));
  const { example } = cast(fields.date, "soon", locale).params;
  expect(read("date", example, locale)).toBe("2030-12-31");
  expect(read("datetime", `${example} 14:30`, locale)).toBe("2030-12-31T14:30:00.000Z");
  expect(read("time", "14:30", locale)).toBe("14:30");
});

test.each([
  ["fa", "number", "۷", "7"],
  ["ar-EG", "number", "٠٫٥", "0.5"],
  ["ar", "eur", "١٬٢٣٤٫٥", "1234.50"],
  ["ar-MA", "number", "١٢٫٥", "12.5"],
  ["ar-EG", "number", "0.5", "0.5"],
  ["mr", "number", "१२,३४५.५", "12345.5"],
  ["en", "number", "\u2066१२\u2069", "12"],
  ["sv", "number", "1,5×10^3", "1500"],
  ["de-AT", "eur", "€ 1.234,50", "1234.50"],
  ["fr-CH", "chf", "5.00 CHF", "5.00"],
  ["fr-CH", "chf", "5,00", "5.00"],
  ["en-NL", "eur", "€1,234.50", "1234.50"],
  ["en-NL", "eur", "€1.234,50", "1234.50"],
  ["en-NL", "eur", "€1,000", "not_a_number"],
  ["en", "usd", "($5.00)", "-5.00"],
  ["el", "time", "2:30 μ.μ.", "14:30"],
  ["el", "time", "2:30μμ", "14:30"],
  ["zh-HK", "time", "上午12:05", "00:05"],
  ["de", "time", "14 Uhr", "14:00"],
  ["ja", "time", "１４：３０", "14:30"],
  ["zh", "date", "2030年3月4日", "2030-03-04"],
  ["en", "date", "12.31.2030", "2030-12-31"],
  ["en", "date", "4.4.2030", "2030-04-04"],
  ["en", "date", "2030.03.04", "2030-03-04"],
  ["ug", "date", "2024-23-4", "2024-04-23"],
  ["ky", "date", "2024-03-04", "2024-03-04"],
  ...["1.5", ".500", "0.500", "1234.567", "5-", "5,-", "1 Euro 50"].map((text) => [
    "de-AT",
    "eur",
    text,
    "not_a_number",
  ]),
  ["ar-EG", "number", "١٬٥", "not_a_number"],
  ["en", "usd", "(-5)", "not_a_number"],
  ["en", "number", "5²", "not_a_number"],
  ["el", "time", "14:30 π.μ.", "not_a_time"],
])("in %s, the %s %j gives %s", (locale, name, text, value) => {
  expect(read(name, text, locale)).toBe(value);
});

test.each([
  ["en", "04.03.2024", "ambiguous_date", "12/31/2030"],
  ["ug", "2024-4-3", "ambiguous_date", "2030/12/31"],
  ["th", "31/12/2573", "other_calendar", "31/12/2030"],
  ["fa", "۱۴۰۹/۲/۳۱", "other_calendar", "2030/12/31"],
  ["fa", "۱۴۰۹-۰۲-۰۳", "other_calendar", "2030/12/31"],
  ["zh-u-ca-chinese", "2030/10/28", "other_calendar", "2030-12-31"],
])("in %s, %j is not guessed at, and the message shows what to type", async (locale, text, code, example) => {
  for (const [definition, value] of [
    [field.date(), text],
    [field.datetime({ timeZone: "UTC" }), `${text} 14:30`],
  ]) {
    const { errors } = await post(single(definition), { value }, { locale });
    expect([...errors]).toMatchObject([{ code, message: expect.stringContaining(example) }]);
  }
});
