import { membersNamed } from "../../definition/when.js";
import { joinPath } from "../../paths.js";
import type { Field } from "../../shape.js";
import { withoutBigints } from "../../types/cast.js";
import { typeOf } from "../../types/type.js";
import type { FormState } from "../form-state.js";

/** By path, a field's value and how a reader sees it. */
export type ComputedAnswer = Record<string, readonly [value: unknown, text: string]>;

/** What a page cannot work out: computed values, and the normalized ones that a `when` reads. */
export async function answerComputed(form: FormState): Promise<ComputedAnswer> {
  await form.load();
  const named = membersNamed(form.root.shape);
  const answer: ComputedAnswer = {};
  for (const row of form.root.all()) {
    const isNormalized = (field: Field): boolean =>
      !!field.normalize && named.has(field) && !typeOf(field).secret && !row.failures?.has(field.name);
    for (const field of row.removed ? [] : row.shape.fields) {
      if (!field.compute && !(isNormalized(field) && row.raw?.[field.name] !== undefined)) continue;
      const path = joinPath(row.path, field.name);
      if (!row.hidden?.has(field.name)) answer[path] = [withoutBigints(row.value(field.name)), form.display(path)];
    }
  }
  return answer;
}
