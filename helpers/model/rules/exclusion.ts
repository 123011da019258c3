import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import type { Data, Field } from "../shape.js";
import { elementsOf, isListed } from "./conditions.js";
import { defineRule } from "./define.js";

export const exclusion = defineRule<unknown, Data, Field>(
  "exclusion",
  (value, { options, member }) =>
    !elementsOf(member, value).some((each) => isListed(member, each, options.in)) || new Problem("exclusion"),
  ON_SERVER && {
    members: ["value", "list"],
    options: { in: (value) => Array.isArray(value) || "an array" },
    needs: ["in"],
    shorthand: "in",
    codes: ["exclusion"],
  },
);
