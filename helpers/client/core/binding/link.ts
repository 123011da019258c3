import ko from "knockout";
import { same } from "../../../model/types/cast.js";
import { isKnownType } from "../../../model/types/type.js";
import { sameList } from "../../shared/arrays.js";
import { type Control, isChoice, keepIn, on, onClean, whileBound } from "../../shared/elements.js";
import { settleClashes } from "../merging/clashes.js";
import type { FieldState } from "../state/field-state.js";
import { afterBinding } from "./after-binding.js";
import { maybeRestored } from "./browser-restore.js";
import { localeOf, readControl, showsField, writeControl } from "./control-values.js";
import { agree, forget, hasChanged, isEdit, lastAgreed, mayBeRestored, show, showMarkup } from "./edits.js";
import { readFiles } from "./files.js";
import { fromTemplate } from "./row-template.js";
import { isOutdated, partsOf, type View } from "./view.js";

/** The controls that are kept in step with a field, or ever were. */
export const linked = new WeakSet<Control>();

/** The controls that still show what the template gave them, and have not been read. */
export const unread = new WeakSet<Control>();

/** Whether the control was rendered with another value than the field has now. */
function isBehind({ row, member, name, changedAt, value }: FieldState): boolean {
  const { formState } = row;
  if (changedAt || formState.page.replaced) return true;
  if (fromTemplate.has(row) && formState.page.renewed?.includes(name)) return true;
  return (
    fromTemplate.has(row) && !same(member, value.peek(), formState.load(member, formState.defaultsOf(row.shape)[name]))
  );
}

/**
 * Whether an untouched control shows a value that is to be saved, though its field lacks it. That is one that the
 * template gave it, or in a new row whatever a control shows that cannot look blank.
 */
export function hasPreset(control: Control, field: FieldState): boolean {
  if (!unread.has(control)) return false;
  if (!field.row.persisted && field.value.peek() === null) return true;
  return !(control instanceof HTMLSelectElement && !control.querySelector("[selected]")) && !showsField(control, field);
}

/**
 * Whether a hidden input's value is taken for one that the browser restored. In one without a binding, another value is
 * likelier to be the template's own, so that is given up only in a stored row, where it may be another row's.
 */
function isRestoredHidden(control: Control, field: FieldState): boolean {
  const { row, member } = field;
  const doubted =
    maybeRestored.delete(control) && (control.hasAttribute("data-bind") || (row.collection && row.persisted));
  return !!doubted && isKnownType(member.type) && !showsField(control, field);
}

/**
 * Keeps a control and its field in step, and gives a test for whether text is being composed in it. `late` is for a
 * control that the page put in after the form was bound, which is then newer than the field's value.
 */
export function link(control: Control, field: FieldState, view?: View, late = false): () => boolean {
  const { row } = field;
  const isSelect = control instanceof HTMLSelectElement;
  let composing = false;
  const write = (): void => {
    unread.delete(control);
    writeControl(control, field);
  };
  const take = (edited: boolean): void => {
    const raw = readControl(control, field);
    const how = [raw, localeOf(control, field), control.type === "textarea"] as const;
    if (raw === undefined) return;
    // The field also notes input that changes nothing, because some rules judge what is posted.
    if (edited || field.holds(...how)) field.input(...how, control);
    // For a type that the page does not know, it cannot tell whether the control's text differs from the value.
    else if (isKnownType(field.member.type) && hasPreset(control, field)) field.preset(...how, control);
  };
  /** An empty select is left alone, because the page is about to fill it. */
  const showAgain = (): void => (isSelect && control.length ? write() : agree(control));
  const read = (announced?: boolean, fully = true): void => {
    if (composing || control.matches(":disabled") || (view && isOutdated(view))) return;
    const { changedAt } = field;
    if (control.type === "file") readFiles(control as HTMLInputElement, field);
    else if (isEdit(control, announced)) take(true);
    else if (!isSelect && hasChanged(control) && control.type !== "hidden" && mayBeRestored(control))
      show(control, lastAgreed(control) as string);
    else if (hasChanged(control)) showAgain();
    else if (fully && unread.has(control)) take(false);
    else return;
    if (fully || field.changedAt !== changedAt) unread.delete(control);
    agree(control);
    if (field.changedAt !== changedAt) settleClashes(row.formState, field);
  };
  if (mayBeRestored(control)) showMarkup(control);
  linked.add(control);
  keepIn(partsOf(field).controls, control, control);
  keepIn(row.formState.readers, () => read(), control);
  onClean(control, () => forget(control));
  unread.add(control);
  // What the visitor put there before the script ran wins over the JSON, but not over a later write.
  const isNewer = late || (view && field.changedAt <= view.boundAt);
  if (isNewer && isEdit(control) && (isChoice(control) || !showsField(control, field))) afterBinding(() => read());
  else if (!late && isBehind(field)) write();
  else if (isRestoredHidden(control, field)) write();
  else if (isSelect && !hasPreset(control, field) && !showsField(control, field)) showAgain();
  else agree(control);

  // The control is written only when its value changes. Writing it for an error would wipe text that autofill put
  // there.
  const stateNow = (): unknown[] => [field.value(), field.status.failure, field.changedAt];
  let shown = stateNow();
  whileBound(control, () => {
    const now = stateNow();
    if (sameList(shown, now)) return;
    shown = now;
    if (field.source !== control && !composing) ko.ignoreDependencies(write);
  });
  on(control, "compositionstart compositionend input change blur focusout", ({ type }) => {
    const announced = type === "input" || type === "change";
    if (!announced) composing = type === "compositionstart";
    // The builder holds this back over stored text, which the browser would break into lines untouched.
    else if (control.hasAttribute("data-hard-wrap")) control.setAttribute("wrap", "hard");
    read(announced);
  });
  if (isSelect || control.type === "hidden") {
    // Neither sends an event when a script changes it. A hidden input's value is its attribute.
    const observer = new MutationObserver(() => read(false, false));
    observer.observe(control, { attributeFilter: ["value"], childList: true, subtree: true });
    onClean(control, () => observer.disconnect());
  }
  return () => composing;
}
