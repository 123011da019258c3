import { Problem } from "../problem.js";
import type { Field } from "../shape.js";
import { CANONICAL, cast } from "./cast.js";
import { marksOf } from "./marks.js";
import { typeOf } from "./type.js";

/**
 * The language to read a query's text in. A query does not say which controls it came from, so a number that is none
 * in the visitor's language is read as a number input or a link writes it.
 */
export function queryLocale(field: Field, input: unknown, locale: string): string {
  const isForeign = !!typeOf(field).number && cast(field, input, locale) instanceof Problem;
  const isPlain = [input].flat().every((each) => /^(-?\d{0,400}\.\d{1,400})?$|^-?\d{1,400}$/.test(String(each)));
  return isForeign && isPlain ? CANONICAL : locale;
}

/** Whether a number input may post a text, such as `1.234`, that is another number in this language. */
export function mayBeMisread({ scale = 3 }: Field, locale: string): boolean {
  return scale >= 3 && marksOf(locale).group === ".";
}
