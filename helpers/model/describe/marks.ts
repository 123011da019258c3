import { memo } from "../memo.js";
import { ruleOf } from "../rules/rule.js";
import { type Field, rulesOf } from "../shape.js";
import { DATE_STYLES } from "../types/date-text.js";
import { currencySigns } from "../types/decimal-text.js";
import { formatBytes } from "../types/files.js";
import { type DateLayout, dateFormat, type Marks, type NumberLayout, numberFormat, ownMarks } from "../types/marks.js";
import { typeOf } from "../types/type.js";
import { ownTyping } from "../typing/typing.js";

const NUMERAL = /^(integer|group|decimal|fraction)$/;

function numberLayout(locale: string, kind: string): NumberLayout {
  const format = numberFormat(locale, kind);
  const all = (value: number, type: string): string[] =>
    format.formatToParts(value).flatMap((part) => (part.type === type ? part.value : []));
  const around = (value: number): string =>
    format
      .formatToParts(value)
      .map((part) => (NUMERAL.test(part.type) ? "#" : part.value))
      .join("")
      .replace(/#+/, "#");
  const digits = Array.from({ length: 10 }, (_, digit) => all(digit, "integer")).join("");
  return {
    around: [around(1), around(-1)],
    decimal: all(1.5, "decimal")[0] ?? ".",
    group: all(1e9, "group")[0] ?? "",
    groupSize: [...(all(1e9, "integer").at(-2) ?? "000")].length,
    groupFrom: [4, 5, 6].find((length) => all(10 ** (length - 1), "group").length) ?? 7,
    places: format.resolvedOptions().minimumFractionDigits ?? 0,
    digits: digits === "0123456789" ? undefined : digits,
  };
}

/** A form without a model is described on every rendering. The key is "locale kind". */
const numberLayouts = memo((key) => numberLayout(...(key.split(" ") as [string, string])));

function dateLayout(locale: string, options: Intl.DateTimeFormatOptions): DateLayout {
  const format = dateFormat(locale, options);
  const at = (month: number, hour: number): number => Date.UTC(2031, month, 4, hour, 5);
  const list = (type: string, length: number, time: (index: number) => number): string[] | undefined => {
    const texts = Array.from({ length }, (_, index) => format.formatToParts(time(index)).find((p) => p.type === type));
    return texts[0] && texts.map((part) => part?.value ?? "");
  };
  const letters: Readonly<Record<string, string>> = { year: "y", day: "d", minute: "m" };
  const pattern = format
    .formatToParts(at(0, 0))
    .map(({ type, value }) => {
      if (letters[type]) return `{${letters[type].repeat(value.length)}}`;
      return /^(month|hour|dayPeriod)$/.test(type) ? `{${type}}` : value;
    })
    .join("");
  const spaced = (text: string): string =>
    // V8 writes a plain space in a whole date, where the parts have a narrow one.
    format.format(at(0, 0)).includes("\u202f") ? text : text.replaceAll("\u202f", " ");
  return {
    pattern: spaced(pattern),
    month: list("month", 12, (month) => at(month, 0))?.map(spaced) ?? [],
    hour: list("hour", 24, (hour) => at(0, hour)),
    dayPeriod: list("dayPeriod", 24, (hour) => at(0, hour))?.map(spaced),
  };
}

function table<Key extends string | number, T>(keys: Key[], make: (key: Key) => T): Record<string, T> | undefined {
  return keys.length ? Object.fromEntries([...new Set(keys)].map((key) => [key, make(key)])) : undefined;
}

/** A locale's marks, with the currencies, layouts and sizes that these fields can need. */
export function describeMarks(fields: readonly Field[], locale: string): Marks {
  const uses = (layout: string): boolean => fields.some((field) => typeOf(field).layout === layout);
  const currencies = fields.flatMap(({ currency }) => currency ?? []);
  const limits = fields
    .flatMap(rulesOf)
    .flatMap((rule) => ruleOf(rule).sizes?.(rule.options) ?? [])
    .filter((limit) => typeof limit === "number");
  const kinds = ["count", ...(uses("number") ? ["number"] : []), ...currencies];
  // A rule can read a number from a field of any type.
  const typed = [
    "number",
    ...currencies,
    ...["date", "time"].filter(uses),
    ...(uses("datetime") ? ["date", "datetime"] : []),
  ];
  return {
    ...ownMarks(locale),
    typing: table(typed, (kind) => ownTyping(`${locale} ${kind}`)),
    signs: table(currencies, (currency) => currencySigns(locale, currency)),
    numbers: table(kinds, (kind) => numberLayouts(`${locale} ${kind}`)),
    dates: table((["date", "datetime"] as const).filter(uses), (type) => dateLayout(locale, DATE_STYLES[type])),
    sizes: table(limits, (bytes) => formatBytes(bytes, locale)),
  };
}
