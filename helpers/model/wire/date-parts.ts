/** How a date is posted as a year, a month and a day. The builder, the parser and the browser all take it from here. */
import { Problem } from "../problem.js";
import { readDateParts } from "../types/date-text.js";

/** In the order of Rails' numbers, from `(1i)` to `(3i)`. */
export const DATE_PARTS = ["year", "month", "day"] as const;

export type DatePart = (typeof DATE_PARTS)[number];

/** What a part that the form does not show posts. */
export const DISCARDED = "_discard";

export function partName(field: string, index: number): string {
  return `${field}(${index + 1}i)`;
}

/** The year, month and day in a field's text. Text of any other form goes whole where the year would be. */
export function splitDate(text: string): string[] {
  const typed = text.split("|", 4);
  if (typed.length === 3) return typed;
  return /^(\d{4})-0?(\d\d?)-0?(\d\d?)$/.exec(text)?.slice(1) ?? [text, "", ""];
}

/**
 * A field's text for its parts: the date if they make one, and else the parts as typed, in the form that
 * `readDateParts` takes. `stored` is the text of the value that the field began with.
 */
export function joinDate(parts: readonly string[], stored: string, locale: string): string {
  const before = splitDate(stored);
  if (parts.every((part, at) => part === DISCARDED || part === before[at])) return stored;
  if (parts.every((part) => part === DISCARDED || !part.trim())) return "";
  // The stored day may not exist in another month, so a day that nobody sees is the first.
  const unseen = [before[0] || String(new Date().getUTCFullYear()), before[1] || "1", "1"];
  const filled = parts.map((part, at) => (part === DISCARDED ? unseen[at] : part.replaceAll("|", "\uff5c")));
  const date = readDateParts(filled as string[], locale);
  return date instanceof Problem ? filled.join("|") : date;
}
