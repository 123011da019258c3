import { Problem } from "../problem.js";
import { dateFormat, marksOf, writeDate } from "./marks.js";
import type { FieldType } from "./type.js";
import { plainText } from "./typed-text.js";

const DAY = 86_400_000;

/** How each type is written for a reader. */
export const DATE_STYLES = {
  date: { dateStyle: "medium" },
  datetime: { dateStyle: "medium", timeStyle: "short" },
} as const;

function pad(number: unknown): string {
  return String(number).padStart(2, "0");
}

function iso(time: number): string {
  return new Date(time).toISOString();
}

function readDate(text: string, locale: string, code: string): string | Problem {
  const numbers = /^(\d{1,4})[./ -]+(\d\d?)[./ -]+(\d{1,4})(?:\.| ?[гр]\.)?$/.exec(text)?.slice(1) ?? [];
  const { dateOrder: order, dateExample: example } = marksOf(locale);
  const [year, month, day] =
    numbers[0]?.length === 4
      ? numbers
      : (["year", "month", "day"] as const).map((part) => numbers[order.indexOf(part)]);
  // A two-digit year would be a guess.
  if (year?.length !== 4) return new Problem(code, { example });
  const date = `${year}-${pad(month)}-${pad(day)}`;
  const time = Date.parse(date);
  return +year && !Number.isNaN(time) && iso(time).startsWith(date) ? date : new Problem("impossible_date");
}

/** An offset can push the first or last day out of the years that four digits and databases hold. */
function inRange(instant: number): string | Problem {
  return /^(?!0000)\d{4}/.test(iso(instant)) ? iso(instant) : new Problem("impossible_date");
}

/** Drops seconds and milliseconds that are zero, so that equal times are equal strings. */
function shortTime(time: string): string {
  return time.replace(/\.0+$/, "").replace(/(:\d\d):00$/, "$1");
}

function readTime(text: string): string | undefined {
  const match =
    /^(\d\d?)(?:(?:[:.]| ?h ?)([0-5]\d)(?::([0-5]\d)(?:\.(\d+))?)?| ?h|(?= ?[ap])) ?(?:([ap])\.? ?m\.?)?$/i.exec(text);
  if (!match) return undefined;
  const [, hours = "", minutes = "00", seconds = "00", fraction = "", half] = match;
  if (+hours > (half ? 12 : 23)) return undefined;
  const hour = half ? (+hours % 12) + (/p/i.test(half) ? 12 : 0) : +hours;
  return shortTime(`${pad(hour)}:${minutes}:${seconds}.${fraction.padEnd(3, "0").slice(0, 3)}`);
}

/** Milliseconds that the zone's clocks are ahead of UTC at an instant. */
function offset(time: number, timeZone: string | undefined): number {
  const name = dateFormat("en", { timeZone, timeZoneName: "longOffset" }).format(time);
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /([+−-])(\d\d):(\d\d)(?::(\d\d))?$/.exec(name) ?? [];
  return (sign === "+" ? 1000 : -1000) * (+hours * 3600 + +minutes * 60 + +seconds);
}

function show(value: string, type: keyof typeof DATE_STYLES, locale: string, timeZone = "UTC"): string {
  const time = Date.parse(value);
  if (Number.isNaN(time)) return value;
  const layout = marksOf(locale).dates?.[type];
  return layout
    ? writeDate(new Date(time + offset(time, timeZone)), layout)
    : dateFormat(locale, { ...DATE_STYLES[type], timeZone }).format(time);
}

export const date: FieldType<string> = {
  control: "date",
  parse: (text, { locale }) => readDate(plainText(text).replace(/[T ]\d\d:\d\d.*/, ""), locale, "not_a_date"),
  display: (value, { locale }) => show(value, "date", locale),
  load(stored) {
    if (!(stored instanceof Date)) return String(stored).replace(/[T ]\d\d:.*/, "");
    // Some drivers give a DATE as midnight in UTC, and others as midnight in the server's zone.
    return iso(+stored % DAY ? +stored - stored.getTimezoneOffset() * 60_000 : +stored).slice(0, 10);
  },
};

export const time: FieldType<string> = {
  control: "time",
  parse: (text) => readTime(plainText(text)) ?? new Problem("not_a_time"),
  load: (stored) => readTime(stored instanceof Date ? iso(+stored).slice(11, -1) : String(stored)) ?? String(stored),
};

export const datetime: FieldType<string> = {
  control: "datetime",
  parse(text, { field: { timeZone }, locale }) {
    const [, day = "", clock = "", zone] =
      /^(.{8,14}?)(?:T|,? )(\d\d? ?[:hap].{0,16}?)(Z|[+-]\d\d:\d\d)?$/i.exec(plainText(text)) ?? [];
    const hour = readTime(clock);
    const read = readDate(hour ? day : "", locale, "not_a_datetime");
    if (read instanceof Problem) return read;
    const wall = Date.parse(`${read}T${hour}${zone?.toUpperCase() ?? "Z"}`);
    if (zone) return Number.isNaN(wall) ? undefined : inRange(wall);
    // An hour that the clocks repeat has two readings, and the earlier is taken. One that they skip has none.
    const instant = [-DAY, DAY]
      .map((near) => wall - offset(wall + near, timeZone))
      .find((candidate) => candidate + offset(candidate, timeZone) === wall);
    return instant === undefined ? new Problem("skipped_time", { zone: timeZone }) : inRange(instant);
  },
  format(value, { field }) {
    const instant = Date.parse(value);
    return Number.isNaN(instant) ? value : shortTime(iso(instant + offset(instant, field.timeZone)).slice(0, 19));
  },
  display: (value, { field: { timeZone }, locale }) => show(value, "datetime", locale, timeZone),
  load(stored) {
    // SQL's "2030-12-31 14:30:00" has no zone, and is UTC by convention.
    const text = typeof stored === "string" ? stored.replace(/^(.{10})[ T]([\d:.]+)$/, "$1T$2Z") : stored;
    const instant = +new Date(text as string);
    return Number.isNaN(instant) ? String(stored) : iso(instant);
  },
};
