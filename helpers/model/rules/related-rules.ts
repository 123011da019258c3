import { Problem } from "../problem.js";
import { type Association, type Data, type Field, memberOf, toArray } from "../shape.js";
import { CANONICAL, format } from "../types/cast.js";
import { isBlank } from "../types/typed-text.js";
import { meets } from "./conditions.js";
import type { BuiltInRule } from "./rule.js";

function spell(field: Field, value: unknown, caseSensitive: unknown): string {
  const text = format(field, value, CANONICAL);
  if (field.type === "decimal") return text.replace(/(\.\d*[1-9])0+$|\.0+$/, "$1");
  return caseSensitive === false ? text.toLowerCase() : text;
}

/** Sits on the confirming field. As in Rails, a confirmation that was not sent at all is not checked. */
export const confirms: BuiltInRule = (value, { options, member, record, raw }) => {
  const other = options.field as string;
  const [typed, wanted] = [value, record[other]].map((each) => spell(member as Field, each, options.caseSensitive));
  return (value ?? raw) == null || typed === wanted || new Problem("confirmation", { other });
};

export const allOrNone: BuiltInRule = (value, { options, record }) =>
  !isBlank(value) || (options.fields as string[]).every((name) => isBlank(record[name])) || new Problem("blank");

/** Blames each row that repeats an earlier one. Blank rows are left to `presence`. */
export const distinct: BuiltInRule = (rows, { options, member }) => {
  const fields = toArray(options.by as string).map((name) => memberOf((member as Association).model, name) as Field);
  const seen = new Set<string>();
  return (rows as Data[]).flatMap((values, row) => {
    const texts = fields.map((field) => spell(field, values[field.name], options.caseSensitive));
    const key = JSON.stringify(texts);
    if (texts.every(isBlank) || seen.size < seen.add(key).size) return [];
    return Object.assign(new Problem("taken"), { row, field: fields[0]?.name });
  });
};

export const atLeastOne: BuiltInRule = (rows, { options, member }) => {
  const where = options.where as Data;
  const found = (rows as Data[]).some((row) => meets((member as Association).model, row, where));
  return found || new Problem("at_least_one", { other: Object.keys(where)[0] });
};
