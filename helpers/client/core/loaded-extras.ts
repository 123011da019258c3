import type { Extra } from "./interface.js";
import type { FieldState, FormState } from "./read-only.js";
import type { Attempt } from "./saving/save.js";

/** The extras that are loaded. The core calls their hooks in this order. */
export const extras: Extra[] = [];

/** The labels that the extras know for a field's values, by the text that each is posted as. */
export function labelsOf(field: FieldState): (readonly [text: string, label: string])[] {
  return extras.flatMap((extra) => [...(extra.labels?.(field) ?? [])]);
}

/** The wait for an answer from the server that must come before the rules are run, if there is one. */
export function pendingAnswer(formState: FormState, attempt: Attempt): Promise<void> | undefined {
  return extras.map((extra) => extra.pending?.(formState, attempt)).find(Boolean);
}
