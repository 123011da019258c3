/** Applies each member's `when` to a row, and blanks the members for which it does not hold. */
import { conditionalMembers } from "../../definition/when.js";
import { blankOf, meetsAround } from "../../rules/conditions.js";
import { type Data, type Field, isAssociation, type Member, memberOf } from "../../shape.js";
import type { Row } from "../row.js";

function hideField(row: Row, field: Field): void {
  const { name } = field;
  row.hidden?.set(name, { value: row.value(name), isListed: name in row.values });
  delete row.unlisted?.[name];
  (field.implied ? (row.unlisted as Data) : row.values)[name] = blankOf(field);
}

function showField(row: Row, { name }: Field): void {
  const { value, isListed } = row.hidden?.get(name) ?? {};
  if (!isListed) delete row.values[name];
  (isListed ? row.values : (row.unlisted as Data))[name] = value;
}

/** Blanks the members whose `when` does not hold, and brings back the others. It gives whether any changed. */
export function applyConditions(row: Row): boolean {
  let changed = false;
  for (const member of conditionalMembers(row.shape)) {
    const { name } = member;
    const holds = meetsAround(row, member.when as Data, (owner, other) => owner.value(other));
    if (holds === !row.hidden?.has(name)) continue;
    changed = true;
    row.hidden ??= new Map();
    if (!isAssociation(member)) (holds ? showField : hideField)(row, member);
    else {
      row.hidden.set(name, {});
      for (const child of row.rows(name)) child.skipped = !holds;
      row.settle(member, [...row.rows(name)]);
    }
    if (holds) row.hidden.delete(name);
  }
  return changed;
}

/** Whether a member's `when` holds in the record as it is stored. */
export function wasActive(row: Row, { when }: Member): boolean {
  const storedValue = (owner: Row, name: string): unknown => {
    const member = memberOf(owner.shape, name) as Member;
    return wasActive(owner, member) ? (isAssociation(member) ? owner.source : owner.stored)?.[name] : null;
  };
  return !when || meetsAround(row, when, storedValue);
}
