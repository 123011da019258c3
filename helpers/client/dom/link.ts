import ko from "knockout";
import { same } from "../../model/types/cast.js";
import { isKnownType } from "../../model/types/type.js";
import { sameList } from "../shared/arrays.js";
import { type Control, isChoice, keepIn, on, onClean, whileBound } from "../shared/elements.js";
import { settleClashes } from "../state/clashes.js";
import type { FieldSlot } from "../state/field-slot.js";
import { afterBinding } from "./after-binding.js";
import { localeOf, readControl, showsField, writeControl } from "./control-values.js";
import { agree, forget, hasChanged, isEdit, lastAgreed, mayBeRestored, show, showMarkup } from "./edits.js";
import { readFiles } from "./files.js";
import { suspects } from "./restoring.js";
import { stamped } from "./row-template.js";
import { isOutdated, partsOf, type View } from "./view.js";

/** The controls that are kept in step with a field, or ever were. */
export const linked = new WeakSet<Control>();

/** The controls that still show what the template gave them, and have not been read. */
export const unread = new WeakSet<Control>();

/** Whether the control was rendered with another value than the field has now. */
function isBehind({ row, member, name, changedAt, value }: FieldSlot): boolean {
  const { tree } = row;
  if (changedAt || tree.page.replaced) return true;
  return stamped.has(row) && !same(member, value.peek(), tree.load(member, tree.defaultsOf(row.shape)[name]));
}

/**
 * Whether an untouched control shows a value that is to be saved, though its field lacks it. That is one that the
 * template gave it, or in a new row whatever a control shows that cannot look blank.
 */
export function hasPreset(control: Control, slot: FieldSlot): boolean {
  if (!unread.has(control)) return false;
  if (!slot.row.persisted && slot.value.peek() === null) return true;
  return !(control instanceof HTMLSelectElement && !control.querySelector("[selected]")) && !showsField(control, slot);
}

/**
 * Whether a hidden input's value is taken for one that the browser restored. In one without a binding, another value is
 * likelier to be the template's own, so that is given up only in a stored row, where it may be another row's.
 */
function isRestoredHidden(control: Control, slot: FieldSlot): boolean {
  const { row, member } = slot;
  const doubted = suspects.delete(control) && (control.hasAttribute("data-bind") || (row.collection && row.persisted));
  return !!doubted && isKnownType(member.type) && !showsField(control, slot);
}

/**
 * Keeps a control and its field in step, and gives a test for whether text is being composed in it. `late` is for a
 * control that the page put in after the form was bound, which is then newer than the field's value.
 */
export function link(control: Control, slot: FieldSlot, view?: View, late = false): () => boolean {
  const { row } = slot;
  const isSelect = control instanceof HTMLSelectElement;
  let composing = false;
  const write = (): void => {
    unread.delete(control);
    writeControl(control, slot);
  };
  const take = (edited: boolean): void => {
    const raw = readControl(control, slot);
    const how = [raw, localeOf(control, slot), control.type === "textarea"] as const;
    if (raw === undefined) return;
    // The field also notes input that changes nothing, because some rules judge what is posted.
    if (edited || slot.holds(...how)) slot.input(...how, control);
    // The page cannot tell whether the text of a type that it does not know is the value.
    else if (isKnownType(slot.member.type) && hasPreset(control, slot)) slot.preset(...how, control);
  };
  /** An empty select is left alone, because the page is about to fill it. */
  const showAgain = (): void => (isSelect && control.length ? write() : agree(control));
  const read = (announced?: boolean, fully = true): void => {
    if (composing || control.matches(":disabled") || (view && isOutdated(view))) return;
    const { changedAt } = slot;
    if (control.type === "file") readFiles(control as HTMLInputElement, slot);
    else if (isEdit(control, announced)) take(true);
    else if (!isSelect && hasChanged(control) && control.type !== "hidden" && mayBeRestored(control))
      show(control, lastAgreed(control) as string);
    else if (hasChanged(control)) showAgain();
    else if (fully && unread.has(control)) take(false);
    else return;
    if (fully || slot.changedAt !== changedAt) unread.delete(control);
    agree(control);
    if (slot.changedAt !== changedAt) settleClashes(row.tree, slot);
  };
  if (mayBeRestored(control)) showMarkup(control);
  linked.add(control);
  keepIn(partsOf(slot).controls, control, control);
  keepIn(row.tree.readers, () => read(), control);
  onClean(control, () => forget(control));
  unread.add(control);
  // What the visitor put there before the script ran wins over the JSON, but not over a later write.
  const isNewer = late || (view && slot.changedAt <= view.boundAt);
  if (isNewer && isEdit(control) && (isChoice(control) || !showsField(control, slot))) afterBinding(() => read());
  else if (!late && isBehind(slot)) write();
  else if (isRestoredHidden(control, slot)) write();
  else if (isSelect && !hasPreset(control, slot) && !showsField(control, slot)) showAgain();
  else agree(control);

  // A change comes in steps. News of anything else, such as an error, must not wipe text that autofill put there.
  const stateNow = (): unknown[] => [slot.value(), slot.state.failure, slot.changedAt];
  let shown = stateNow();
  whileBound(control, () => {
    const now = stateNow();
    if (sameList(shown, now)) return;
    shown = now;
    if (slot.source !== control && !composing) ko.ignoreDependencies(write);
  });
  on(control, "compositionstart compositionend input change blur focusout", ({ type }) => {
    const announced = type === "input" || type === "change";
    if (!announced) composing = type === "compositionstart";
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
