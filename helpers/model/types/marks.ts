import { memo } from "../memo.js";
import type { Typing } from "../typing/typing.js";

/** How numbers of one kind are written for a reader. */
export interface NumberLayout {
  /** The text around a number that is not negative and around one that is, with `#` for its digits. */
  readonly around: readonly [plus: string, minus: string];
  readonly decimal: string;
  readonly group: string;
  /** The digits in each group but the last, which has three. */
  readonly groupSize: number;
  /** The fewest whole digits that are grouped. */
  readonly groupFrom: number;
  /** The fewest decimal places, unless the field has a scale. */
  readonly places: number;
  /** Zero to nine, where they are not the ASCII digits. */
  readonly digits?: string;
}

/** How a date or an instant is written for a reader. */
export interface DateLayout {
  /** Text with `{yyyy}`, `{yy}`, `{dd}`, `{d}`, `{mm}` and `{m}` (minutes), and the names of the lists below. */
  readonly pattern: string;
  /** By month, from January. */
  readonly month: readonly string[];
  /** By hour, from midnight. */
  readonly hour?: readonly string[];
  readonly dayPeriod?: readonly string[];
}

/**
 * How a locale writes numbers and dates. The server sends these in a description, because a browser's `Intl` may have
 * other data for the locale, or none. A description from an earlier release lacks them, so a part that is added later
 * must be optional, and `Intl` answers for whatever was not sent.
 */
export interface Marks {
  /** What typed numbers are read by. */
  readonly decimal: string;
  readonly group: string;
  readonly groupSize: number;
  /** What typed dates are read by: `year`, `month` and `day` in the locale's order, and a date to show in a message. */
  readonly dateOrder: readonly string[];
  readonly dateExample: string;
  /** Under `number`, `date`, `time`, `datetime` and each currency's code. */
  readonly typing?: Readonly<Record<string, Typing>>;
  /** The ways to write each currency that the models use. */
  readonly signs?: Readonly<Record<string, readonly string[]>>;
  /** Under `count` for a number in a message, `number` for a field's value, and a currency's code for an amount. */
  readonly numbers?: Readonly<Record<string, NumberLayout>>;
  /** Under `date` and `datetime`. */
  readonly dates?: Readonly<Record<string, DateLayout>>;
  /** The limits of the models' `size` rules in words, by their bytes. */
  readonly sizes?: Readonly<Record<string, string>>;
}

const dateFormats = memo(
  (key) => new Intl.DateTimeFormat(...(JSON.parse(key) as [string, Intl.DateTimeFormatOptions])),
);
const numberFormats = memo((key) => new Intl.NumberFormat(...(JSON.parse(key) as [string, Intl.NumberFormatOptions])));

export function dateFormat(locale: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  return dateFormats(
    JSON.stringify([locale, { timeZone: "UTC", calendar: "gregory", numberingSystem: "latn", ...options }]),
  );
}

/** `kind` is a key of `Marks.numbers`. */
export function numberFormat(locale: string, kind: string, places?: number): Intl.NumberFormat {
  const options = /^[a-z]{3}$/i.test(kind)
    ? { style: "currency", currency: kind }
    : { useGrouping: "min2", numberingSystem: kind === "count" ? "latn" : undefined };
  return numberFormats(
    JSON.stringify([locale, { ...options, minimumFractionDigits: places, maximumFractionDigits: 20 }]),
  );
}

/** The marks for typed text, as this runtime's `Intl` has them. */
export const ownMarks = memo((locale): Marks => {
  const parts = numberFormat(locale, "count").formatToParts(1234567.5);
  const find = (type: string): string => parts.find((part) => part.type === type)?.value ?? " ";
  const [dates, example] = [dateFormat(locale, {}), Date.UTC(2030, 11, 31)];
  return {
    decimal: find("decimal"),
    group: find("group"),
    // Indian numbering groups by two after the first thousand.
    groupSize: find("integer").length === 2 ? 2 : 3,
    dateOrder: dates.formatToParts(example).flatMap(({ type }) => (/^(year|month|day)$/.test(type) ? type : [])),
    dateExample: dates.format(example),
  };
});

const received = new Map<string, Marks>();

/** Takes a description's marks. Each form brings only the currencies and layouts of its own models, so they add up. */
export function learnMarks({ locale, marks }: { readonly locale: string; readonly marks?: Marks }): void {
  if (!marks) return;
  const known: Partial<Marks> = received.get(locale) ?? {};
  const tables = (["typing", "signs", "numbers", "dates", "sizes"] as const).map((key) => [
    key,
    { ...known[key], ...marks[key] },
  ]);
  received.set(locale, { ...marks, ...Object.fromEntries(tables) });
}

export function marksOf(locale: string): Marks {
  return received.get(locale) ?? ownMarks(locale);
}

/** A number, or a decimal's exact text, as a reader sees it. `kind` is a key of `Marks.numbers`. */
export function writeNumber(value: unknown, locale: string, kind: string, places?: number): string {
  const layout = marksOf(locale).numbers?.[kind];
  // Intl formats a numeric string exactly.
  if (!layout) return numberFormat(locale, kind, places).format(value as number);
  // Every Intl has English, which gives the digits. The layout gives the rest.
  const english = numberFormat("en", "count", places ?? layout.places).format(value as number);
  const [whole = "", fraction] = english.replace(/[-,]/g, "").split(".");
  const groups = new RegExp(`\\B(?=(\\d{${layout.groupSize}})*\\d{3}$)`, "g");
  const grouped = whole.length < layout.groupFrom ? whole : whole.replace(groups, layout.group);
  const digits = [...(layout.digits ?? "")];
  const text = (fraction ? grouped + layout.decimal + fraction : grouped).replace(/\d/g, (d) => digits[+d] ?? d);
  return layout.around[english[0] === "-" ? 1 : 0].replace("#", text);
}

/** A day and time on the clock, given as if it were in UTC, as a reader sees it. */
export function writeDate(clock: Date, { pattern, month, hour, dayPeriod }: DateLayout): string {
  const parts: Record<string, unknown> = {
    yyyy: clock.getUTCFullYear(),
    yy: clock.getUTCFullYear() % 100,
    month: month[clock.getUTCMonth()],
    d: clock.getUTCDate(),
    hour: hour?.[clock.getUTCHours()],
    dayPeriod: dayPeriod?.[clock.getUTCHours()],
    m: clock.getUTCMinutes(),
  };
  return pattern.replace(/\{(\w+)\}/g, (_, name: string) =>
    name.length === 2 ? String(parts[name] ?? parts[name[0] as string]).padStart(2, "0") : String(parts[name]),
  );
}
