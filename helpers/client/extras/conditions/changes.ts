/** Finds the changes that a save would lose if it hid a member. */
import { type Data, toArray } from "../../../model/shape.js";
import { type FieldState, isBlank, type RowState, same } from "../../core/for-extras.js";
import type { Member } from "./members.js";

/** What each row had stored before a merge. */
export type StoredRows = ReadonlyMap<RowState, Data>;

/** Whether a field's later value has something that its earlier one lacks. */
function gains({ member }: FieldState, earlier: unknown, later: unknown): boolean {
  const isOld = (value: unknown): boolean =>
    toArray(earlier).some((each) => same({ ...member, list: false }, each, value));
  return !member.compute && toArray(later).some((value) => !isBlank(value) && !isOld(value));
}

/** Whether a field, or any row of a collection or a field in it, passes its test. */
function holds(member: Member, byField: (field: FieldState) => boolean, byRow: (row: RowState) => boolean): boolean {
  if (!("rows" in member)) return byField(member);
  return member.rows.peek().some((top) => top.all().some((row) => byRow(row) || row.fields.some(byField)));
}

export function hasOurChange(member: Member): boolean {
  return holds(
    member,
    (field) => field.isActive() && field.isDirty() && gains(field, field.row.stored[field.name], field.value.peek()),
    (row) => !row.persisted && !row.isSkipped(),
  );
}

export function hasTheirChange(member: Member, before: StoredRows): boolean {
  return holds(
    member,
    (field) => gains(field, before.get(field.row)?.[field.name], field.row.stored[field.name]),
    (row) => !before.has(row),
  );
}
