import type { Control } from "./elements.js";

/** Changes a control as typing would, so that every binding on it hears. */
export function typeInto(control: Control, text: string): void {
  control.value = text;
  for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
}
