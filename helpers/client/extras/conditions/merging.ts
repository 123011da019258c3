/**
 * A save clears what is hidden. So if one side has changed a member and the other side has hidden it, a merge would
 * lose that change though no field clashes. The visitor is asked instead.
 */
import { type Data, isLocked, toArray } from "../../../model/shape.js";
import { core, type FieldState, type FormState, isBlank, type RowState, same } from "../../core/for-extras.js";
import { type Member, membersOf, namedBy } from "./members.js";

function conditionalsIn(formState: FormState): Member[] {
  return membersOf(formState).filter(({ member, row }) => member.when && row.collection?.isActive() !== false);
}

/** The fields that a visitor could change to show a member, also through their own conditions. */
function decidersOf(member: Member): FieldState[] {
  return namedBy(member).flatMap((named) => {
    if ("rows" in named) return [];
    const { persisted, stored } = named.row;
    return [...(isLocked(named.member, persisted, stored[named.name]) ? [] : [named]), ...decidersOf(named)];
  });
}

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

function hasOurChange(member: Member): boolean {
  return holds(
    member,
    (field) => field.isActive() && field.isDirty() && gains(field, field.row.stored[field.name], field.value.peek()),
    (row) => !row.persisted && !row.isSkipped(),
  );
}

/** Their save hides what we have changed. The fields that did it go back to our values, and each is a clash. */
function askAboutOurs(
  formState: FormState,
  members: readonly Member[],
  values: ReadonlyMap<FieldState, unknown>,
): void {
  const hidden = members.filter((each) => !each.isActive());
  for (const field of hidden.flatMap(decidersOf)) {
    const [ours, theirs] = [values.get(field), field.value.peek()];
    if (same(field.member, ours, theirs)) continue;
    field.value(ours);
    core.addFieldClash(field, theirs);
  }
  // Their save cleared these members only because it hid them, so the question about that is the only one.
  const cleared = hidden.filter((each) => each.isActive());
  const rows = cleared.flatMap((each) => ("rows" in each ? each.rows.peek().flatMap((row) => row.all()) : []));
  for (const clash of [...formState.clashes.peek()]) {
    const subject = core.subjectOfClash(clash) as Member;
    if (cleared.includes(subject) || rows.includes(subject.row)) clash.keepYours();
  }
  // What hides the others is locked or computed, so the visitor can only be shown what is about to go.
  for (const member of hidden.filter((each) => !each.isActive())) {
    if ("rows" in member) core.addClash(member, "they_removed", () => undefined);
    else core.addFieldClash(member, null);
  }
}

/** We hide what their save has changed. To use theirs is to show it again. */
function askAboutTheirs(formState: FormState, stored: ReadonlyMap<RowState, Data>): void {
  const isTheirs = (field: FieldState): boolean =>
    gains(field, stored.get(field.row)?.[field.name], field.row.stored[field.name]);
  for (const member of conditionalsIn(formState)) {
    const deciders = member.isActive() ? [] : decidersOf(member).filter((field) => field.isDirty());
    if (!deciders.length || !holds(member, isTheirs, (row) => !stored.has(row))) continue;
    core.addClash(member, "they_changed", () => {
      for (const field of "rows" in member ? deciders : [...deciders, member])
        field.value(field.row.stored[field.name]);
    });
  }
}

/** Their save shows a member in which the page had kept something out of sight. That is not saved unasked. */
function askAboutKept(members: readonly Member[]): void {
  for (const member of members.filter((each) => each.isActive() && hasOurChange(each))) {
    if ("rows" in member) {
      const theirs = member.rows.peek().flatMap((row) => (row.persisted ? [row.viewmodel] : []));
      core.addClash(member, "clash", () => member.value(member.member.many ? theirs : (theirs[0] ?? null)));
    } else core.addFieldClash(member, member.row.stored[member.name]);
  }
}

export function guardMerge(formState: FormState): () => void {
  const rows = formState.root.all();
  const stored = new Map(rows.map((row) => [row, row.stored]));
  const changed = conditionalsIn(formState).filter((member) => member.isActive() && hasOurChange(member));
  const hidden = conditionalsIn(formState).filter((member) => !member.isActive());
  const values = new Map(changed.flatMap(decidersOf).map((field) => [field, field.value.peek()]));
  return () => {
    askAboutOurs(formState, changed, values);
    askAboutTheirs(formState, stored);
    askAboutKept(hidden);
  };
}
