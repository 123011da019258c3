import { core, type FormState } from "../../core/for-extras.js";

/**
 * Notes the text that is being typed in a field with `normalize`, and gives a function that puts it back. A save's reply
 * would else take away a space that the visitor has just typed before the next word.
 */
export function holdTypedText({ root }: FormState): (() => void) | undefined {
  const control = document.activeElement as HTMLInputElement;
  const fields = root.all().flatMap((row) => row.fields);
  if (!fields.some((field) => field.member.normalize && core.partsOf(field).controls.has(control))) return undefined;
  const { value, selectionStart, selectionEnd } = control;
  return () => {
    if (control.value === value || control instanceof HTMLSelectElement) return;
    control.value = value;
    if (selectionStart !== null) control.setSelectionRange(selectionStart, selectionEnd);
  };
}
