import { isScalar } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { type Data, type Field, memberOf } from "../shape.js";
import { CANONICAL, cast, compare, display, load } from "../types/cast.js";
import { typeOf } from "../types/type.js";
import { isBlank } from "../types/typed-text.js";
import { defineRule } from "./define.js";
import { COMPARISONS, compareAll, limitCodes, limitOptions } from "./limits.js";

/** A limit is the name of another field, or else a value. */
export const comparison = defineRule<unknown, Data, Field>(
  "comparison",
  (value, { options, member, shape, record, locale }) => {
    if (isBlank(value)) return new Problem("blank");
    return compareAll(options, (limit) => {
      // A string cannot be the value of a type whose values are not strings, so it is that value's text.
      const isText = typeof limit === "string" && typeof value !== "string" && !typeOf(member).literal;
      const other = memberOf(shape, String(limit))
        ? record[String(limit)]
        : isText
          ? cast(member, limit, CANONICAL)
          : load(member, limit);
      if (isBlank(other)) return undefined;
      // A message must not repeat a secret, so it names the other field.
      const params = typeOf(member).secret ? { other: limit } : { count: display(member, other, locale) };
      return [compare(member, value, other), params];
    });
  },
  ON_SERVER && {
    members: ["value"],
    options: limitOptions(
      (limit) =>
        (limit !== null && isScalar(limit)) || "a field's name or a value. For a limit that changes, use validate",
    ),
    needs: COMPARISONS.map(([option]) => option),
    codes: ["blank", ...limitCodes()],
    reads: (options, field) =>
      COMPARISONS.map(([option]) => options[option]).filter(
        (limit): limit is string => typeof limit === "string" && cast(field, limit, CANONICAL) instanceof Problem,
      ),
  },
);
