import { membersNamed } from "../../definition/when.js";
import { joinPath } from "../../paths.js";
import type { Field } from "../../shape.js";
import { withoutBigints } from "../../types/cast.js";
import { typeOf } from "../../types/type.js";
import type { FormState } from "../form-state.js";
import type { Row } from "../row.js";

/** By path, a field's value and how a reader sees it. */
export type ComputedAnswer = Record<string, readonly [value: unknown, text: string]>;

/** The fields that count and that `picks` accepts, each with its path. */
function fieldsWhere(form: FormState, picks: (row: Row, field: Field) => boolean): [string, Row, Field][] {
  return form.root
    .all()
    .flatMap((row) =>
      row.shape.fields
        .filter((field) => !row.removed && !row.hidden?.has(field.name) && picks(row, field))
        .map((field): [string, Row, Field] => [joinPath(row.path, field.name), row, field]),
    );
}

/** Whether a field has a posted value that went through `normalize`, and that the page may be told. */
function isNormalized(row: Row, field: Field): boolean {
  const { name, normalize } = field;
  return !!normalize && !typeOf(field).secret && !row.failures?.has(name) && row.raw?.[name] !== undefined;
}

/** What a page cannot work out: computed values, and the normalized ones that a `when` reads. */
export async function answerComputed(form: FormState): Promise<ComputedAnswer> {
  await form.load();
  const named = membersNamed(form.root.shape);
  const fields = fieldsWhere(form, (row, field) => !!field.compute || (named.has(field) && isNormalized(row, field)));
  return Object.fromEntries(
    fields.map(([path, row, { name }]) => [path, [withoutBigints(row.value(name)), form.display(path)]]),
  );
}

/** By path, how each normalized value reads, for a review. The page has the labels of choices, so they are left out. */
export function answerNormalized(form: FormState): Record<string, string> {
  const fields = fieldsWhere(form, (row, field) => isNormalized(row, field) && !field.options && !field.lookup);
  return Object.fromEntries(fields.map(([path]) => [path, form.display(path)]));
}
