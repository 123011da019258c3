import { Problem } from "../problem.js";
import { dateFormat, marksOf, writeDate } from "./marks.js";
import { typingOf } from "./standard-text.js";
import { plainCharacters } from "./typed-text.js";

export const DAY = 86_400_000;

/** How each type is written for a reader. */
export const DATE_STYLES = {
  date: { dateStyle: "medium" },
  datetime: { dateStyle: "medium", timeStyle: "short" },
} as const;

function pad(number: unknown): string {
  return String(number).padStart(2, "0");
}

export function iso(time: number): string {
  return new Date(time).toISOString();
}

/** Reads standard text. `typed` is the input that it came from. */
export function readDate(text: string, locale: string, code: string, typed = text): string | Problem {
  const numbers = /^(\d{1,4})[./ -]{1,99}(\d\d?)[./ -]{1,99}(\d{1,4})(?:\.| ?[гр]\.)?$/.exec(text)?.slice(1) ?? [];
  const { dateOrder: order, dateExample } = marksOf(locale);
  const { eitherOrder, years: [first, last] = [0, 9999], example = dateExample } = typingOf(locale, "date");
  const yearLeads = numbers[0]?.length === 4;
  let [year = "", month = "", day = ""] = yearLeads
    ? numbers
    : ["year", "month", "day"].map((part) => numbers[order.indexOf(part)]);
  // A two-digit year would be a guess.
  if (year.length !== 4) return new Problem(code, { example });
  // A date input posts ISO text in every language, and controls are filled with it.
  const isIso = /^\d{4}-\d\d-\d\d/.test(typed);
  if (!isIso && (+year < first || +year > last)) return new Problem("other_calendar", { example });
  if (eitherOrder && text.includes(eitherOrder) && yearLeads === (order[0] === "year")) {
    if (+month > 12) [month, day] = [day, month];
    else if (!isIso && +day < 13 && +day !== +month) return new Problem("ambiguous_date", { example });
  }
  const date = `${year}-${pad(month)}-${pad(day)}`;
  const time = Date.parse(date);
  return +year && !Number.isNaN(time) && iso(time).startsWith(date) ? date : new Problem("impossible_date");
}

/** A year, a month and a day that were typed or chosen one by one. */
export function readDateParts(parts: readonly string[], locale: string): string | Problem {
  const texts = parts.map(plainCharacters);
  if (texts.includes("")) return new Problem("incomplete_date");
  if (/^\d{1,3}$/.test(texts[0] as string)) return new Problem("short_year");
  const date = texts.map(pad).join("-");
  if (!/^\d{4}-\d\d-\d\d$/.test(date)) return new Problem("impossible_date");
  // The year was typed, so it may be one of the locale's own calendar.
  const local = readDate(`${texts[0]}-01-01`, locale, "", "");
  return local instanceof Problem ? local : readDate(date, "en", "");
}

/** Drops seconds and milliseconds that are zero, so that equal times are equal strings. */
export function shortTime(time: string): string {
  return time.replace(/\.0+$/, "").replace(/(:\d\d):00$/, "$1");
}

export function readTime(text: string): string | undefined {
  const match =
    /^(\d\d?)(?:(?:[:.]| ?h ?)([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,99}))?)?| ?h|(?= ?[ap])) ?(?:([ap])\.? ?m\.?)?$/i.exec(
      text,
    );
  if (!match) return undefined;
  const [, hours = "", minutes = "00", seconds = "00", fraction = "", half] = match;
  if (+hours > (half ? 12 : 23)) return undefined;
  const hour = half ? (+hours % 12) + (/p/i.test(half) ? 12 : 0) : +hours;
  return shortTime(`${pad(hour)}:${minutes}:${seconds}.${fraction.padEnd(3, "0").slice(0, 3)}`);
}

/** Milliseconds that the zone's clocks are ahead of UTC at an instant. */
export function offset(time: number, timeZone: string | undefined): number {
  const name = dateFormat("en", { timeZone, timeZoneName: "longOffset" }).format(time);
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /([+−-])(\d\d):(\d\d)(?::(\d\d))?$/.exec(name) ?? [];
  return (sign === "+" ? 1000 : -1000) * (+hours * 3600 + +minutes * 60 + +seconds);
}

export function displayDate(value: string, type: keyof typeof DATE_STYLES, locale: string, timeZone = "UTC"): string {
  const time = Date.parse(value);
  if (Number.isNaN(time)) return value;
  const layout = marksOf(locale).dates?.[type];
  return layout
    ? writeDate(new Date(time + offset(time, timeZone)), layout)
    : dateFormat(locale, { ...DATE_STYLES[type], timeZone }).format(time);
}

/** A date input posts a typed `27` as the year `0027`. An early year is taken only where the field has it already. */
export function refuseShortYear(posted: readonly unknown[], stored: readonly string[]): Problem | undefined {
  const yearOf = (text: unknown): string | undefined => /^00\d\d(?=-)/.exec(String(text))?.[0];
  const isShort = posted.map(yearOf).some((year) => year && !stored.map(yearOf).includes(year));
  return isShort ? new Problem("short_year") : undefined;
}
