import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { isBlank } from "../types/typed-text.js";
import { defineRule } from "./define.js";

/** Each field of a group in a model's `allOrNone` option gets this rule. */
export const allOrNone = defineRule<unknown, { fields: readonly string[] }>(
  "allOrNone",
  (value, { options, record }) =>
    !isBlank(value) || options.fields.every((name) => isBlank(record[name])) || new Problem("blank"),
  ON_SERVER && { members: [], codes: ["blank"], reads: ({ fields }) => fields },
);
