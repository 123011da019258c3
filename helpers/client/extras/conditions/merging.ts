/**
 * A save clears what is hidden. So if one side has changed a member and the other side has hidden it, a merge would
 * lose that change though no field clashes. The visitor is asked instead.
 */
import ko from "knockout";
import { isLocked } from "../../../model/shape.js";
import {
  type CollectionState,
  core,
  display,
  type FieldState,
  type FormState,
  same,
  say,
  typeOf,
} from "../../core/for-extras.js";
import { hasOurChange, hasTheirChange } from "./changes.js";
import { keepCleared } from "./cleared.js";
import { decidersOf, type Member, membersOf } from "./members.js";

/** For each form, the subscriptions to the computed values that may yet hide a merged change. */
const watches = new WeakMap<FormState, readonly ko.Subscription[]>();

/** The members that hold someone else's change, from its merge until the next save. */
const merged = new WeakMap<FormState, readonly Member[]>();

export function holdsTheirChange(member: Member): boolean {
  return !!merged.get(member.row.formState)?.includes(member);
}

function conditionalsIn(formState: FormState): Member[] {
  return membersOf(formState).filter(({ member, row }) => member.when && row.collection?.isActive() !== false);
}

function isComputed(state: Member): state is FieldState {
  return !("rows" in state) && !!state.member.compute;
}

function isEditableField(state: Member): state is FieldState {
  const { row, name } = state;
  return !("rows" in state) && !isLocked(state.member, row.persisted, row.stored[name]);
}

function isOurEdit(member: Member): boolean {
  return ("rows" in member || isEditableField(member)) && member.isDirty();
}

function revert({ value }: Member): void {
  (value as unknown as { revert(): void }).revert();
}

function typedText({ member, value, status, raw, row: { formState } }: FieldState): string {
  const held = value.peek();
  if (status.failure) return String(raw);
  return typeof held === "boolean" ? say(formState, held ? "yes" : "no") : display(member, held, formState.locale);
}

function typedIn({ rows }: CollectionState): string {
  const changed = rows.peek().flatMap((row) => (row.persisted && !row.isDirty() ? [] : row.all()));
  const fields = changed
    .flatMap(({ fields }) => fields)
    .filter((each) => each.isDirty() && !typeOf(each.member).secret);
  return fields.flatMap((field) => typedText(field) || []).join("; ");
}

/** No button can show this member again. The visitor sees what is about to go, and keeps it if an edit shows it. */
function showWhatGoes(member: Member): void {
  const clash =
    "rows" in member
      ? core.addClash(member, "they_removed", () => revert(member), { yours: typedIn(member) })
      : core.addFieldClash(member, null);
  clash.only("theirs");
  const { clashes } = member.row.formState;
  const watch = ko.computed(() => {
    if (!clashes().includes(clash)) queueMicrotask(() => watch.dispose());
    else if (member.isActive()) ko.ignoreDependencies(clash.keepYours);
  });
}

/** Their save hides what we have changed. The fields that did it go back to our values, and each is a clash. */
function askAboutOurs(
  formState: FormState,
  members: readonly Member[],
  values: ReadonlyMap<FieldState, unknown>,
): void {
  const hidden = members.filter((each) => !each.isActive());
  for (const field of hidden.flatMap(decidersOf).filter(isEditableField)) {
    const [ours, theirs] = [values.get(field), field.value.peek()];
    if (same(field.member, ours, theirs)) continue;
    field.value(ours);
    core.addFieldClash(field, theirs);
  }
  // Their save cleared these members only because it hid them, so the question about that is the only one.
  const rows = hidden.flatMap((each) => ("rows" in each ? each.rows.peek().flatMap((row) => row.all()) : []));
  for (const clash of [...formState.clashes.peek()]) {
    const subject = core.subjectOfClash(clash) as Member;
    if (hidden.includes(subject) || rows.includes(subject.row)) clash.keepYours();
  }
  hidden.filter((each) => !each.isActive()).forEach(showWhatGoes);
}

/** Only the server knows what a value is computed from, so the visitor picks among several edits of its row. */
function revertInputs(edits: readonly Member[]): void {
  for (const edit of edits) {
    if ("rows" in edit) core.addClash(edit, "clash", () => revert(edit));
    else if (edits.length > 1) core.addFieldClash(edit, edit.row.stored[edit.name]);
    else revert(edit);
  }
}

/** We hide what their save has changed. To use theirs is to take back the edits that hide it. */
function askAboutTheirs(member: Member): void {
  const deciders = decidersOf(member);
  const edits = deciders.filter(isOurEdit);
  const inputs = [...new Set(deciders.filter(isComputed).map(({ row }) => row))]
    .flatMap(({ fields, collections }) => [...fields, ...collections])
    .filter((each) => each !== member && !edits.includes(each) && each.isActive() && isOurEdit(each));
  if (!edits.length && !inputs.length) return;
  core.addClash(member, "they_changed", () => {
    edits.forEach(revert);
    if (!("rows" in member)) revert(member);
    if (!member.isActive()) revertInputs(inputs);
  });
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

/** The server has yet to compute from both sides' values. This calls `ask` if the result hides a member that shows. */
function whenComputedHides(member: Member, ask: (member: Member) => void): void {
  const { formState } = member.row;
  const byServer = decidersOf(member).filter((each) => isComputed(each) && !ko.isComputed(each.value));
  if (!byServer.length || !member.isActive()) return;
  const changed = (): void => {
    if (member.isActive()) return;
    for (const each of own) each.dispose();
    if (conditionalsIn(formState).includes(member)) ask(member);
  };
  const own = byServer.map(({ value }) => value.subscribe(changed, null, "spectate"));
  watches.set(formState, [...(watches.get(formState) ?? []), ...own]);
}

/** Once the merged values are stored, hiding one of them is an edit like any other. */
export function forgetMerges(formState: FormState): void {
  for (const each of watches.get(formState) ?? []) each.dispose();
  watches.delete(formState);
  merged.delete(formState);
}

export function guardMerge(formState: FormState): () => void {
  const stored = new Map(formState.root.all().map((row) => [row, row.stored]));
  const hasEdits = formState.root.isDirty();
  const ours = conditionalsIn(formState).filter((member) => member.isActive() && hasOurChange(member));
  const hidden = conditionalsIn(formState).filter((member) => !member.isActive());
  const deciders = ours.flatMap(decidersOf).filter(isEditableField);
  const values = new Map(deciders.map((field) => [field, field.value.peek()]));
  const putBackCleared = keepCleared(conditionalsIn(formState));
  return () => {
    askAboutOurs(formState, ours, values);
    putBackCleared();
    const theirs = conditionalsIn(formState).filter((member) => hasTheirChange(member, stored));
    const clearable = theirs.filter((member) => "rows" in member || isEditableField(member));
    merged.set(formState, [...(merged.get(formState) ?? []), ...clearable]);
    theirs.filter((member) => !member.isActive()).forEach(askAboutTheirs);
    askAboutKept(hidden);
    const { clock } = formState;
    // After a later edit it is the visitor who has hidden their own input.
    for (const member of ours) whenComputedHides(member, () => formState.clock === clock && showWhatGoes(member));
    for (const member of hasEdits ? theirs : []) whenComputedHides(member, askAboutTheirs);
  };
}
