import { flag, strings } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { type Field, toArray } from "../shape.js";
import { isBlank } from "../types/typed-text.js";
import { UsageError } from "../usage-error.js";
import { defineRule } from "./define.js";

/** Only the store can answer, so the browser asks the form's route. */
export const uniqueness =
  ON_SERVER &&
  defineRule<unknown, { scope?: string | string[]; caseSensitive?: boolean }, Field>(
    "uniqueness",
    (value, { options, member, shape, record, isTaken }) => {
      if (!isTaken) {
        throw new UsageError(
          `${shape.name}.${member.name} has a uniqueness rule, which asks the store. ` +
            "Pass one that has isTaken: readForm(req, Model, { store }) or Model.parse(input, { store }).",
        );
      }
      if (isBlank(value)) return true;
      const where = Object.fromEntries([member.name, ...toArray(options.scope)].map((name) => [name, record[name]]));
      return isTaken(where, options.caseSensitive !== false).then((taken) => !taken || new Problem("taken"));
    },
    {
      members: ["value"],
      options: { scope: strings, caseSensitive: flag },
      codes: ["taken"],
      unique: true,
      reads: ({ scope }) => toArray(scope),
      toBrowser: () => undefined,
    },
  );
