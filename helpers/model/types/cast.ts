import { Problem } from "../problem.js";
import { ruleTypes } from "../rules/define.js";
import { type Field, toArray } from "../shape.js";
import { isUpload } from "./files.js";
import { typeOf } from "./type.js";
import { isBlank, normalizeLineEnds } from "./typed-text.js";

/** The locale in which a value's own text (`1234.5`, `2030-12-31`) reads back unchanged. */
export const CANONICAL = "en";

/** The field as it is for one of its values. */
export function elementOf(field: Field): Field {
  return field.list ? { ...field, list: false } : field;
}

function castOne(field: Field, input: unknown, locale: string): unknown {
  if (input == null) return null;
  const type = typeOf(field);
  if (isUpload(input)) return type.file ? input : new Problem("invalid");
  const isCustom = !type.literal && !type.file;
  if (typeof input === "object" || (isCustom && typeof input !== "string")) {
    // A Date for a date field, or a custom type's own value sent as JSON, is checked by way of its text.
    const loadable = isCustom ? type.format || typeof input !== "object" : type.takesDates && input instanceof Date;
    try {
      const one = elementOf(field);
      if (loadable) return castOne(field, format(one, load(one, input), CANONICAL), CANONICAL);
    } catch {}
    return new Problem("invalid");
  }
  const text = String(input);
  if (!type.verbatim && isBlank(text)) return null;
  const value = type.parse(text, { field, locale: typeof input === "string" ? locale : CANONICAL });
  if (value instanceof Error) return Object.assign(new Problem("invalid"), { message: value.message });
  return value === undefined ? new Problem("invalid") : value;
}

/** Input to a typed value, or to the `Problem` that keeps it from being one. A list given as text has one per line. */
export function cast(field: Field, input: unknown, locale: string): unknown {
  if (!field.list) return castOne(field, input, locale);
  const inputs = typeof input === "string" ? normalizeLineEnds(input).split("\n") : toArray(input);
  const kept: unknown[] = [];
  for (const each of inputs) {
    const value = each === "" ? null : castOne(field, each, locale);
    if (value instanceof Problem) return value;
    if (value !== null) kept.push(value);
  }
  return field.options || field.lookup ? [...new Set(kept)] : kept;
}

/** Like `cast`, for JSON, where a string may also be what JSON makes of a value such as a `Date`. */
export function castJson(field: Field, input: unknown, locale: string): unknown {
  const value = cast(field, input, locale);
  if (!(value instanceof Problem) || typeOf(field).literal) return value;
  try {
    const loaded = load(field, input);
    if (JSON.stringify(loaded) === JSON.stringify(input)) return cast(field, loaded, locale);
  } catch {}
  return value;
}

/** Whether a value from JSON is one that a field of a `literal` type can hold. */
export function parses(field: Field, value: unknown): boolean {
  return !(cast(field, value, CANONICAL) instanceof Problem);
}

/** What a database or JSON holds, as the field's value. */
export function load(field: Field, stored: unknown): unknown {
  const { load: loadOne } = typeOf(field);
  if (field.list) return toArray(stored).map((each) => (loadOne && each != null ? loadOne(each, field) : each));
  return stored == null ? null : loadOne ? loadOne(stored, field) : stored;
}

/** A driver gives an integer that no number can hold as a bigint, which JSON cannot write. */
export function withoutBigints(value: unknown): unknown {
  return typeof value === "bigint" ? String(value) : Array.isArray(value) ? value.map(withoutBigints) : value;
}

/** A value as its control shows it. */
export function format(field: Field, value: unknown, locale: string): string {
  if (value == null) return "";
  if (field.list && Array.isArray(value)) return value.map((each) => format(elementOf(field), each, locale)).join("\n");
  return typeOf(field).format?.(value, { field, locale }) ?? String(value);
}

/** A value as a reader sees it: with its currency, or as a date in words. */
export function display(field: Field, value: unknown, locale: string): string {
  if (value == null) return "";
  if (field.list && Array.isArray(value))
    return value.map((each) => display(elementOf(field), each, locale)).join(", ");
  return typeOf(field).display?.(value, { field, locale }) ?? format(field, value, locale);
}

export function compare(field: Field, a: unknown, b: unknown): number {
  const type = typeOf(field);
  if (type.compare) return type.compare(a, b);
  const [x, y] = (typeof a === "object" ? [a, b].map((each) => format(field, each, CANONICAL)) : [a, b]) as string[];
  return x === y ? 0 : (x as string) < (y as string) ? -1 : 1;
}

/** A text that two values share exactly when they count as equal. */
export function comparableText(field: Field, value: unknown, caseSensitive?: unknown): string {
  const text = format(field, value, CANONICAL);
  if (typeOf(field).number === "exact") return text.replace(/(\.\d*[1-9])0+$|\.0+$/, "$1");
  return caseSensitive === false ? text.toLowerCase() : text;
}

/** Whether two values of a field are equal. Ticked choices have no order. */
export function same(field: Field, a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (a == null || b == null) return a == null && b == null;
  // One value of an application's type may be an array.
  if (!Array.isArray(a) || !Array.isArray(b) || !(field.list || typeOf(field).literal))
    return compare(field, a, b) === 0;
  const [x, y] = field.options ? [[...a].sort(), [...b].sort()] : [a, b];
  return x.length === y.length && x.every((each, index) => same(elementOf(field), each, y[index]));
}

/** Like `same`, but nothing, empty text and an unticked box count as one, as they do to a visitor. */
export function alike(field: Field, a: unknown, b: unknown): boolean {
  return same(field, a === "" || a === false ? null : a, b === "" || b === false ? null : b);
}

/** Text as a browser posts it back: HTML has no NUL, UTF-8 no lone surrogate, and an `<input>` no line break. */
function throughBrowser(text: string, keepsLines: boolean): string {
  const clean = normalizeLineEnds(text).replace(/\0|\p{Surrogate}/gu, "\ufffd");
  return keepsLines ? clean : clean.replaceAll("\n", "");
}

/** Whether `input` is only what a browser makes of the stored value, and so no change. */
export function echoes(field: Field, input: unknown, stored: unknown, locale: string, multiline: boolean): boolean {
  // An unticked box leaves null alone, unless `inclusion: [true, false]` asks for an answer.
  if (stored === null && input === "0" && typeOf(field).boolean) {
    return !field.rules.some(({ name }) => ruleTypes.get(name)?.judgesUnticked);
  }
  if (Array.isArray(input)) {
    const keyOf = (texts: readonly unknown[]): string => {
      const filled = texts.filter((text) => text !== "").map((text) => throughBrowser(String(text), true));
      return JSON.stringify(field.options ? [...new Set(filled)].sort() : filled);
    };
    return keyOf(input) === keyOf(toArray(stored).map((each) => format(elementOf(field), each, locale)));
  }
  if (typeof input !== "string") return false;
  const text = format(field, stored, locale);
  // The script posts a value as it is, and a browser as it can.
  const typed = throughBrowser(input, true);
  return typed === throughBrowser(text, true) || (!multiline && typed === throughBrowser(text, false));
}

/** What posted input means for a field whose stored value is `stored` (undefined on a new row). */
export function readInput(field: Field, input: unknown, stored: unknown, locale: string, multiline: boolean): unknown {
  const value = cast(field, input, locale);
  const type = typeOf(field);
  // A list that is typed as lines comes from a text box, which posts what it is given.
  if (type.checkInput && !(value instanceof Problem) && !(field.list && typeof input === "string")) {
    const texts = toArray(stored).map((each) => format(field, each, CANONICAL));
    const refusal = type.checkInput(toArray(input), texts);
    if (refusal) return refusal;
  }
  if (stored === undefined) return value;
  // A datetime is shown to the second, so the stored one may have more to it than its control can post.
  const shown = type.rounds && stored ? cast(field, format(field, stored, locale), locale) : stored;
  const equal = !(value instanceof Problem) && (same(field, value, stored) || value === shown);
  return equal || echoes(field, input, stored, locale, multiline) ? stored : value;
}

/** Secrets and files are never rendered, so a blank control says nothing about them. */
export function isWriteOnly(field: Field): boolean {
  const { secret, file } = typeOf(field);
  return !!(secret || file);
}

/** Whether a store keeps this field's value as it is. */
export function isStored(field: Field): boolean {
  return !field.virtual && !field.implied && !typeOf(field).secret;
}
