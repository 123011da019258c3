/**
 * A save clears what is hidden. So if one side has changed a member and the other side has hidden it, a merge would
 * lose that change though no field clashes. The visitor is asked instead.
 */
import { type Data, toArray } from "../../../model/shape.js";
import {
  type CollectionState,
  core,
  type FieldState,
  type FormState,
  isBlank,
  type RowState,
  same,
  splitReference,
} from "../../core/for-extras.js";

type MemberState = FieldState | CollectionState;

function conditionalsIn({ root }: FormState): MemberState[] {
  const members = root.all().flatMap(({ fields, collections }) => [...fields, ...collections]);
  return members.filter(({ member, row }) => member.when && row.collection?.isActive() !== false);
}

/** The fields that a visitor could change to show a member, also through their own conditions. */
function decidersOf({ member, row }: MemberState): FieldState[] {
  return Object.keys(member.when ?? {}).flatMap((reference) => {
    let [levels, name] = splitReference(reference);
    let owner: RowState | undefined = row;
    while (levels--) owner = owner?.collection?.row;
    const field = owner?.fields.find((each) => each.name === name);
    return field ? [...(field.member.readOnly ? [] : [field]), ...decidersOf(field)] : [];
  });
}

/** Whether a field's later value has something that its earlier one lacks. */
function gains({ member }: FieldState, earlier: unknown, later: unknown): boolean {
  const isOld = (value: unknown): boolean =>
    toArray(earlier).some((each) => same({ ...member, list: false }, each, value));
  return !member.compute && toArray(later).some((value) => !isBlank(value) && !isOld(value));
}

/** Whether a field, or any row of a collection or a field in it, passes its test. */
function holds(
  member: MemberState,
  byField: (field: FieldState) => boolean,
  byRow: (row: RowState) => boolean,
): boolean {
  if (!("rows" in member)) return byField(member);
  return member.rows.peek().some((top) => top.all().some((row) => byRow(row) || row.fields.some(byField)));
}

function hasOurChange(member: MemberState): boolean {
  return holds(
    member,
    (field) => field.isActive() && field.isDirty() && gains(field, field.row.stored[field.name], field.value.peek()),
    (row) => !row.persisted && !row.isSkipped(),
  );
}

/** Their save hides what we have changed. The fields that did it go back to our values, and each is a clash. */
function askAboutOurs(
  formState: FormState,
  members: readonly MemberState[],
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
    const subject = core.subjectOfClash(clash) as MemberState;
    if (cleared.includes(subject) || rows.includes(subject.row)) clash.keepYours();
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

export function guardMerge(formState: FormState): () => void {
  const rows = formState.root.all();
  const stored = new Map(rows.map((row) => [row, row.stored]));
  const changed = conditionalsIn(formState).filter((member) => member.isActive() && hasOurChange(member));
  const values = new Map(changed.flatMap(decidersOf).map((field) => [field, field.value.peek()]));
  return () => {
    askAboutOurs(formState, changed, values);
    askAboutTheirs(formState, stored);
  };
}
