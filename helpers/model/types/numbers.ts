import { Problem } from "../problem.js";
import type { Field } from "../shape.js";
import { compareDecimals, exact, readDecimal } from "./decimal-text.js";
import { marksOf, writeNumber } from "./marks.js";
import type { FieldType, TypeInput } from "./type.js";

function format(value: unknown, { locale }: TypeInput): string {
  return String(value).replace(".", marksOf(locale).decimal);
}

function display(value: unknown, { field: { currency, scale }, locale }: TypeInput): string {
  return writeNumber(value, locale, currency ?? "number", scale && Math.min(scale, 20));
}

/** Drivers give large integers and numerics as strings or bigints. */
function loadNumber(stored: unknown): number {
  const number = Number(stored);
  return typeof stored !== "number" && compareDecimals(number, String(stored)) === 0 ? number : (stored as number);
}

/** Pads to the field's scale. It never rounds: digits that do not fit are an error. */
function toScale(text: string, { scale, precision }: Field): string | Problem {
  const places = scale ?? (precision ? 0 : undefined);
  if (places === undefined) return text;
  const [whole = "", fraction = ""] = text.split(".");
  if (/[1-9]/.test(fraction.slice(places))) return new Problem("too_many_decimals", { count: places });
  if (precision && whole.replace(/^-?0?/, "").length > precision - places) {
    return new Problem("too_many_digits", { count: precision - places });
  }
  return places ? `${whole}.${fraction.slice(0, places).padEnd(places, "0")}` : whole;
}

export const integer: FieldType<number> = {
  control: "integer",
  parse(text, input) {
    if (/^[1-9]\d{0,14}$/.test(text)) return +text;
    const read = readDecimal(text, input);
    // Rails counts 1e3 and 1_000 as numbers, but not as integers.
    if (/^[\d.]+(e\+?\d+|_[\d_]+)$/i.test(text.trim())) return new Problem("not_an_integer");
    if (read instanceof Problem) return read;
    if (read.includes(".")) return new Problem("not_an_integer");
    return Number.isSafeInteger(+read) ? +read : new Problem("too_large");
  },
  display,
  load: loadNumber,
  compare: compareDecimals,
};

export const float: FieldType<number> = {
  control: "decimal",
  parse(text, input) {
    const read = readDecimal(text, input);
    if (read instanceof Problem) return read;
    return Number.isFinite(+read) ? +read : new Problem("too_large");
  },
  format,
  display,
  load: loadNumber,
  compare: compareDecimals,
};

export const decimal: FieldType<string> = {
  control: "decimal",
  parse(text, input) {
    const read = readDecimal(text, input);
    return read instanceof Problem ? read : toScale(read, input.field);
  },
  format,
  display,
  load(stored, field) {
    const text = exact(stored);
    if (text instanceof Problem) return String(stored);
    const fitted = toScale(text, field);
    return fitted instanceof Problem ? text : fitted;
  },
  compare: compareDecimals,
};
