import { toArray } from "../../model/shape.js";
import { isUpload } from "../../model/types/files.js";
import { typeOf } from "../../model/types/type.js";
import type { FieldSlot } from "../state/field-slot.js";
import type { Tree } from "../state/tree.js";
import { partsOf } from "./view.js";

/** For each disabled field whose change a save left out, what brings that change back. */
const setAside = new WeakMap<FieldSlot, () => void>();

const submitting = new WeakSet<Tree>();

/** Marks the turn in which a submit event runs. What was disabled when it began is what the save leaves out. */
export function beginSubmit(tree: Tree): void {
  submitting.add(tree);
  setTimeout(() => submitting.delete(tree));
}

/** A page may disable its controls because a save is under way, which says nothing about their values. */
function isSaving(tree: Tree): boolean {
  return tree.saving.peek() || submitting.has(tree);
}

export function activeFields({ root }: Tree): FieldSlot[] {
  return root.all().flatMap((row) => (row.active ? row.fields : []));
}

/** Notes which fields have only disabled controls. One that is enabled again gets back what was set aside, and is in the result. */
export function noteDisabled(tree: Tree): FieldSlot[] {
  return activeFields(tree).filter((slot) => {
    const controls = [...partsOf(slot).controls].filter((control) => control.isConnected);
    const disabled = controls.length > 0 && controls.every((control) => control.matches(":disabled"));
    if (!disabled || !isSaving(tree)) slot.update({ disabled: disabled || undefined });
    const bringBack = !disabled && setAside.get(slot);
    if (!bringBack) return false;
    setAside.delete(slot);
    bringBack();
    return true;
  });
}

/** A disabled field is not posted, so it goes back to its stored value, and shows that, until it is enabled again. */
export function setDisabledAside(tree: Tree): void {
  if (isSaving(tree)) return;
  for (const slot of activeFields(tree)) {
    const { disabled, failure } = slot.state;
    if (!disabled || !slot.isDirty()) continue;
    const [value, raw] = [failure ?? slot.value.peek(), slot.raw];
    // The boxes that remove stored files are posted without the file input.
    if (typeOf(slot.member).file && !toArray(value).some(isUpload)) continue;
    slot.assign(slot.row.stored[slot.name]);
    const { changedAt } = slot;
    setAside.set(slot, () => slot.changedAt === changedAt && slot.set(value, raw));
  }
}
