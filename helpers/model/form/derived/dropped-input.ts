import { joinPath } from "../../paths.js";
import { Problem } from "../../problem.js";
import { type Context, isAssociation, type Member, memberOf } from "../../shape.js";
import { alike } from "../../types/cast.js";
import { isBlank } from "../../types/typed-text.js";
import { changesOf, isEmpty } from "../changes.js";
import type { FormState } from "../form-state.js";
import { defaultOf } from "../reading/read-fields.js";
import type { Row } from "../row.js";

/** Whether the visitor has put something in a member. */
function hasInput(row: Row, member: Member, context: Context): boolean {
  const { name } = member;
  if (isAssociation(member)) return row.shown(name).some((child) => !child.persisted || !isEmpty(changesOf(child)));
  const [value, start] = [row.entered(name), row.persisted ? row.stored?.[name] : defaultOf(member, context)];
  return !!row.failures?.has(name) || (!member.compute && !isBlank(value) && !alike(member, value, start));
}

/** Gives an error to each member that the page showed with input, and that a save would clear. */
export function reportDroppedInput({ root, envelope, errors, context }: FormState): void {
  const shown = envelope?.active;
  for (const row of shown ? root.all() : []) {
    for (const name of row.hidden?.keys() ?? []) {
      if (shown?.has(joinPath(row.path, name)) && hasInput(row, memberOf(row.shape, name) as Member, context))
        errors.addProblem(row, name, new Problem("not_applicable"));
    }
  }
}
