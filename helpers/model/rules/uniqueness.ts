import { Problem } from "../problem.js";
import { toArray } from "../shape.js";
import { isBlank } from "../types/typed-text.js";
import { UsageError } from "../usage-error.js";
import type { BuiltInRule } from "./rule.js";

/** A server rule: it is never registered by name, so the browser asks the form's route. */
export const uniqueness: BuiltInRule = (value, { options, member, shape, record, isTaken }) => {
  if (!isTaken) {
    throw new UsageError(
      `${shape.name}.${member?.name} has a uniqueness rule, which asks the store. ` +
        "Pass one that has isTaken: readForm(req, Model, { store }) or Model.parse(input, { store }).",
    );
  }
  if (isBlank(value)) return undefined;
  const names = [member?.name as string, ...toArray(options.scope as string)];
  const where = Object.fromEntries(names.map((name) => [name, record[name]]));
  return isTaken(where, options.caseSensitive !== false).then((taken) => !taken || new Problem("taken"));
};
