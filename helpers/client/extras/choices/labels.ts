import type { Field } from "../../../model/shape.js";
import { core, type FieldState } from "../../core/for-extras.js";

/** Each form has its own copy of a model's fields, so the rows of one form share labels, and two forms do not. */
const seen = new WeakMap<Field, Map<string, string>>();

/** The labels that a field's choices have had in any row, by what they post. */
export function labelsOf({ member }: Pick<FieldState, "member">): Map<string, string> {
  const labels = seen.get(member) ?? new Map<string, string>();
  seen.set(member, labels);
  return labels;
}

export function learnLabels(field: FieldState, labels: Iterable<readonly [text: string, label: string]>): void {
  for (const [text, label] of labels) if (text) labelsOf(field).set(text, label);
}

core.extend({ labels: labelsOf });
