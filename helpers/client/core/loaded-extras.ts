import type { Extra } from "./interface.js";
import type { FieldState } from "./read-only.js";

/** The extras that are loaded. The core calls their hooks in this order. */
export const extras: Extra[] = [];

/** The labels that the extras know for a field's values, by the text that each is posted as. */
export function labelsOf(field: FieldState): (readonly [text: string, label: string])[] {
  return extras.flatMap((extra) => [...(extra.labels?.(field) ?? [])]);
}
