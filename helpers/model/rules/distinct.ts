import { flag, strings } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { type Association, type Data, type Field, memberOf, toArray } from "../shape.js";
import { comparableText } from "../types/cast.js";
import { isBlank } from "../types/typed-text.js";
import { defineRule } from "./define.js";

/** Each row that repeats an earlier one gets the error. Blank rows are left to `presence`. */
export const distinct = defineRule<Data[], { by: string | string[]; caseSensitive?: boolean }, Association>(
  "distinct",
  (rows, { options, member }) => {
    const fields = toArray(options.by).map((name) => memberOf(member.model, name) as Field);
    const seen = new Set<string>();
    return rows.flatMap((values, row) => {
      const texts = fields.map((field) => comparableText(field, values[field.name], options.caseSensitive));
      const key = JSON.stringify(texts);
      if (texts.every(isBlank) || seen.size < seen.add(key).size) return [];
      return Object.assign(new Problem("taken"), { row, field: fields[0]?.name });
    });
  },
  {
    judgesRows: true,
    ...(ON_SERVER && {
      members: ["hasMany"],
      options: { by: strings, caseSensitive: flag },
      needs: ["by"],
      shorthand: "by",
      codes: ["taken"],
      readsInRows: ({ by }) => toArray(by),
    }),
  },
);
