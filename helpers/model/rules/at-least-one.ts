import { fieldValues } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import type { Association, Data } from "../shape.js";
import { meets } from "./conditions.js";
import { defineRule } from "./define.js";

export const atLeastOne = defineRule<Data[], { where: Data }, Association>(
  "atLeastOne",
  (rows, { options: { where }, member }) =>
    rows.some((row) => meets(member.model, row, where)) ||
    new Problem("at_least_one", { other: Object.keys(where)[0] }),
  {
    judgesRows: true,
    ...(ON_SERVER && {
      members: ["hasMany"],
      options: { where: fieldValues },
      needs: ["where"],
      codes: ["at_least_one"],
      readsInRows: ({ where }) => Object.keys(where),
    }),
  },
);
