import { isScalar } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { type Data, type Field, toArray } from "../shape.js";
import { isListed } from "./conditions.js";
import { required } from "./controls.js";
import { defineRule } from "./define.js";

export const acceptance = defineRule<unknown, Data, Field>(
  "acceptance",
  (value, { options, raw, member }) => {
    // An unticked box leaves a stored null as it is, yet it is still a refusal.
    if (value == null && raw !== "0" && options.allowNil !== false) return true;
    return isListed(member, value, options.accept ?? ["1", true]) || new Problem("accepted");
  },
  {
    judgesInput: true,
    ...(ON_SERVER && {
      members: ["value"],
      options: { accept: (value) => toArray(value).every(isScalar) || "a value or an array of values" },
      codes: ["accepted"],
      attributes: required,
    }),
  },
);
