import { conditionalMembers, hasConditions } from "../../definition/when.js";
import { joinPath } from "../../paths.js";
import { Problem } from "../../problem.js";
import { meetsAround } from "../../rules/conditions.js";
import { type Context, type Data, isAssociation, type Member, memberOf } from "../../shape.js";
import { alike } from "../../types/cast.js";
import { isBlank } from "../../types/typed-text.js";
import { MERGED } from "../../wire/conditions.js";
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

function holdsAnything(row: Row, member: Member): boolean {
  const { name } = member;
  return isAssociation(member) ? row.shown(name).length > 0 : !!row.failures?.has(name) || !isBlank(row.entered(name));
}

/** Gives an error to each member that the page showed with input, and that a save would clear. */
export function reportDroppedInput({ root, envelope, errors, context }: FormState): void {
  const shown = envelope?.active;
  for (const row of shown ? root.all() : []) {
    for (const name of row.hidden?.keys() ?? []) {
      const [path, member] = [joinPath(row.path, name), memberOf(row.shape, name) as Member];
      if (shown?.has(path + MERGED) ? holdsAnything(row, member) : shown?.has(path) && hasInput(row, member, context))
        errors.addProblem(row, name, new Problem("not_applicable"));
    }
  }
}

/**
 * Whether a member's `when` may fail for want of a value that a new row was given: it is met by a read-only value and
 * not by the default, or it names a computed field that may read such a value, or a member of which this is true.
 */
function restsOnUnposted(row: Row, { when }: Member, context: Context, computesFromUnposted: boolean): boolean {
  let isIndirect = false;
  const asItWillBeRead = (owner: Row, name: string): unknown => {
    const member = memberOf(owner.shape, name) as Member;
    isIndirect ||=
      (computesFromUnposted && !isAssociation(member) && !!member.compute) ||
      (!!member.when && restsOnUnposted(owner, member, context, computesFromUnposted));
    const isUnposted = !owner.persisted && !isAssociation(member) && member.readOnly && !member.compute;
    return isUnposted ? defaultOf(member, context) : owner.value(name);
  };
  return Object.entries(when as Data).some(
    ([name, wanted]) =>
      (!meetsAround(row, { [name]: wanted }, asItWillBeRead) &&
        meetsAround(row, { [name]: wanted }, (owner, other) => owner.value(other))) ||
      isIndirect,
  );
}

/**
 * What a page posts as `_active` without the script: the members that stop counting if the route reads the post
 * without the record that the form was made with. Each stays listed until the visitor has been told.
 */
export function pathsAtRisk({ root, envelope, errors, context }: FormState, computesFromUnposted: boolean): string[] {
  if (!hasConditions(root.shape)) return [];
  const told = new Set(errors.entries.flatMap(({ path, problem }) => (problem.code === "not_applicable" ? path : [])));
  return root.all().flatMap((row) =>
    conditionalMembers(row.shape).flatMap((member) => {
      const path = joinPath(row.path, member.name);
      return !told.has(path) &&
        (envelope?.active?.has(path) || restsOnUnposted(row, member, context, computesFromUnposted))
        ? path
        : [];
    }),
  );
}
