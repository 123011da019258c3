import { escaped, plainPart } from "./rewrites.js";

const NUMBERS = ["year", "month", "day", "hour", "minute", "second"];

/** One way in which `Intl` writes a date, a time or both. */
export interface Spelling {
  /** The text with `{year}`, `{hour}`, `{dayPeriod}` and so on in place of what varies. */
  readonly template: string;
  /** `year`, `month` and `day` as they follow each other. It is empty for a time. */
  readonly order: readonly string[];
  /** The word for the part of the day, by hour from midnight. It is empty for a 24-hour clock. */
  readonly periods: readonly string[];
  /** Whether a minute or a second may have one digit. */
  readonly unpadded: boolean;
  /** Whether it is a 12-hour clock that does not say which half of the day it means. */
  readonly isBare: boolean;
}

/** Undefined for a format that names the month. */
export function spellingOf(locale: string, options: Intl.DateTimeFormatOptions): Spelling | undefined {
  const format = new Intl.DateTimeFormat(locale, { timeZone: "UTC", calendar: "gregory", ...options });
  const dateAt = (hour: number): number => Date.UTC(2030, 10, 23, hour, 5, 6);
  const at = (hour: number): Intl.DateTimeFormatPart[] => format.formatToParts(dateAt(hour));
  const parts = at(14);
  if (parts.some(({ type, value }) => type === "month" && !/^(.)\1$/u.test(value))) return undefined;
  const varies = (type: string): boolean => type === "dayPeriod" || NUMBERS.includes(type);
  const template = plainPart(parts.map(({ type, value }) => (varies(type) ? `{${type}}` : value)).join("")).trim();
  const periodAt = (hour: number): string => plainPart(at(hour).find(({ type }) => type === "dayPeriod")?.value ?? "");
  return {
    template,
    isBare: template.includes("{hour}") && format.format(dateAt(2)) === format.format(dateAt(14)),
    unpadded: parts.some(({ type, value }) => /^(minute|second)$/.test(type) && [...value].length === 1),
    order: parts.flatMap(({ type }) => (NUMBERS.slice(0, 3).includes(type) ? type : [])),
    periods: template.includes("{dayPeriod}") ? Array.from({ length: 24 }, (_, hour) => periodAt(hour)) : [],
  };
}

/** People leave out the spaces and dots around words. */
export function loosely(words: string): string {
  const pattern = escaped(words).replaceAll(" ", " ?");
  return /\p{L}/u.test(words) ? pattern.replaceAll("\\.", "\\.?") : pattern;
}

/** A pattern for a template, and what refers to each of its numbers in a replacement. */
export function patternOf(template: string, period: string, hours: string): [string, Record<string, string>] {
  const groups: Record<string, string> = {};
  const pieces = template.split(/\{(\w+)\}/);
  const pattern = pieces.map((piece, index) => {
    if (index % 2 === 0) {
      const partsNumbers = NUMBERS.includes(pieces[index - 1] ?? "") && NUMBERS.includes(pieces[index + 1] ?? "");
      return partsNumbers && piece === " " ? piece : loosely(piece);
    }
    if (piece === "dayPeriod") return ` ?${period} ?`;
    groups[piece] = `$${Object.keys(groups).length + 1}`;
    return `(${{ year: "\\d{4}", hour: hours }[piece] ?? "\\d\\d?"})`;
  });
  return [`^${pattern.join("").replace(/( \?)+/g, " ?")}$`, groups];
}
