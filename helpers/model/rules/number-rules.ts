import { Problem } from "../problem.js";
import { type Data, type Field, memberOf } from "../shape.js";
import { compare, display, load } from "../types/cast.js";
import { compareDecimals, readDecimal } from "../types/decimal-text.js";
import { isBlank } from "../types/typed-text.js";
import type { BuiltInRule } from "./rule.js";

/** Each option, its message's code, and the signs of `compare` that satisfy it. */
export const COMPARISONS = [
  ["greaterThan", "greater_than", [1]],
  ["greaterThanOrEqualTo", "greater_than_or_equal_to", [0, 1]],
  ["equalTo", "equal_to", [0]],
  ["lessThan", "less_than", [-1]],
  ["lessThanOrEqualTo", "less_than_or_equal_to", [-1, 0]],
  ["otherThan", "other_than", [-1, 1]],
] as const;

/** `measure` gives the order of the value against a limit and the parameters that show it, or nothing to pass over it. */
function compareAll(options: Data, measure: (limit: unknown) => [number, Data] | undefined): Problem[] {
  return COMPARISONS.flatMap(([option, code, signs]) => {
    const [order, params] = (options[option] !== undefined && measure(options[option])) || [];
    return order === undefined || (signs as readonly number[]).includes(Math.sign(order))
      ? []
      : new Problem(code, params);
  });
}

export const numericality: BuiltInRule = (value, { options, member, locale }) => {
  const field = member as Field;
  const isText = typeof value === "string" && field.type !== "decimal";
  const number = isText ? readDecimal(value, { field, locale }) : value;
  if (number == null || number instanceof Problem) return new Problem("not_a_number");
  const isWhole = typeof number === "number" ? Number.isInteger(number) : !/\.\d*[1-9]/.test(number as string);
  if (options.onlyInteger && (!isWhole || (isText && String(number).includes(".")))) {
    return new Problem("not_an_integer");
  }
  const problems = compareAll(options, (limit) => [compareDecimals(number, limit), { count: Number(limit) }]);
  const isOdd = /[13579](\.|$)/.test(String(number));
  if (options.odd && !(isWhole && isOdd)) problems.push(new Problem("odd"));
  if (options.even && !(isWhole && !isOdd)) problems.push(new Problem("even"));
  return problems;
};

/** A limit is the name of another field, or else a value. */
export const comparison: BuiltInRule = (value, { options, member, shape, record, locale }) => {
  if (isBlank(value)) return new Problem("blank");
  const field = member as Field;
  return compareAll(options, (limit) => {
    const other = memberOf(shape, limit as string) ? record[limit as string] : load(field, limit);
    if (isBlank(other)) return undefined;
    // A message must not repeat a password, so it names the other field.
    const params = field.type === "password" ? { other: limit } : { count: display(field, other, locale) };
    return [compare(field, value, other), params];
  });
};
