import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import type { Field } from "../shape.js";
import { elementsOf, isListed } from "./conditions.js";
import { defineRule } from "./define.js";

export const inclusion = defineRule<unknown, { in: readonly unknown[] }, Field>(
  "inclusion",
  (value, { options, member }) =>
    elementsOf(member, value).every((each) => isListed(member, each, options.in)) || new Problem("inclusion"),
  {
    judgesUnticked: true,
    ...(ON_SERVER && {
      members: ["value", "list"],
      options: {
        in: (value) =>
          Array.isArray(value) || "an array. For a list that depends on the request, use the field's `options`",
      },
      needs: ["in"],
      shorthand: "in",
      codes: ["inclusion"],
      choices: (options) => options.in,
    }),
  },
);
