import { toArray } from "../../../model/shape.js";
import { isUpload } from "../../../model/types/files.js";
import { typeOf } from "../../../model/types/type.js";
import { partsOf } from "../binding/view.js";
import type { FieldState } from "../state/field-state.js";
import type { FormState } from "../state/form-state.js";

/** For each disabled field whose change a save left out, a function that brings the change back. */
const setAside = new WeakMap<FieldState, () => void>();

const submitting = new WeakSet<FormState>();

/** Marks the turn in which a submit event runs. What was disabled when it began is what the save leaves out. */
export function beginSubmit(formState: FormState): void {
  submitting.add(formState);
  setTimeout(() => submitting.delete(formState));
}

/** A page may disable its controls because a save is under way, which says nothing about their values. */
function isSaving(formState: FormState): boolean {
  return formState.saving.peek() || submitting.has(formState);
}

export function activeFields({ root }: FormState): FieldState[] {
  return root.all().flatMap((row) => (row.active ? row.fields : []));
}

/**
 * Notes which fields have only disabled controls. It returns the fields that were enabled again and got their change
 * back.
 */
export function noteDisabled(formState: FormState): FieldState[] {
  return activeFields(formState).filter((field) => {
    const controls = [...partsOf(field).controls].filter((control) => control.isConnected);
    const disabled = controls.length > 0 && controls.every((control) => control.matches(":disabled"));
    if (!disabled || !isSaving(formState)) field.update({ disabled: disabled || undefined });
    const bringBack = !disabled && setAside.get(field);
    if (!bringBack) return false;
    setAside.delete(field);
    bringBack();
    return true;
  });
}

/** A disabled field is not posted, so it goes back to its stored value, and shows that, until it is enabled again. */
export function setDisabledAside(formState: FormState): void {
  if (isSaving(formState)) return;
  for (const field of activeFields(formState)) {
    const { disabled, failure } = field.status;
    if (!disabled || !field.isDirty()) continue;
    const [value, raw] = [failure ?? field.value.peek(), field.raw];
    // The boxes that remove stored files are posted without the file input.
    if (typeOf(field.member).file && !toArray(value).some(isUpload)) continue;
    field.assign(field.row.stored[field.name]);
    const { changedAt } = field;
    setAside.set(field, () => field.changedAt === changedAt && field.set(value, raw));
  }
}
