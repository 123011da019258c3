import { flag } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import type { Data, Field } from "../shape.js";
import { compareDecimals, exact, readDecimal } from "../types/decimal-text.js";
import { isNumberControl } from "../types/numeric.js";
import { typeOf } from "../types/type.js";
import { defineRule } from "./define.js";
import { compareAll, limitCodes, limitOptions } from "./limits.js";

export const numericality = defineRule<unknown, Data, Field>(
  "numericality",
  (value, { options, member: field, locale }) => {
    const isText = typeof value === "string" && typeOf(field).number !== "exact";
    const number = isText ? readDecimal(value, { field, locale }) : value;
    if (number == null || number instanceof Problem) return new Problem("not_a_number");
    const isWhole = typeof number === "number" ? Number.isInteger(number) : !/\.\d*[1-9]/.test(String(number));
    if (options.onlyInteger && (!isWhole || (isText && String(number).includes(".")))) {
      return new Problem("not_an_integer");
    }
    const problems = compareAll(options, (limit) => [compareDecimals(number, limit), { count: Number(limit) }]);
    const isOdd = /[13579](\.|$)/.test(String(number));
    if (options.odd && !(isWhole && isOdd)) problems.push(new Problem("odd"));
    if (options.even && !(isWhole && !isOdd)) problems.push(new Problem("even"));
    return problems;
  },
  {
    wordsParseErrors: true,
    ...(ON_SERVER && {
      members: ["value"],
      options: {
        ...limitOptions(
          (limit) =>
            typeof exact(limit) === "string" || "a number. To compare with another field, use the comparison rule",
        ),
        onlyInteger: flag,
        odd: flag,
        even: flag,
      },
      range: ["greaterThanOrEqualTo", "lessThanOrEqualTo"],
      codes: ["not_a_number", "too_large", "not_an_integer", "odd", "even", ...limitCodes()],
      attributes(options, field, control) {
        if (!isNumberControl(control)) return undefined;
        const next = (limit: unknown, step: number): unknown =>
          typeOf(field).number === "whole" && Number.isInteger(limit) ? Number(limit) + step : limit;
        return {
          min: options.greaterThanOrEqualTo ?? next(options.greaterThan, 1),
          max: options.lessThanOrEqualTo ?? next(options.lessThan, -1),
        };
      },
    }),
  },
);
