import { toArray } from "../../../model/shape.js";
import { type FieldState, format } from "../../core/for-extras.js";

/** One value of a field as its choice posts it. */
export function textOf({ member, row }: FieldState, value: unknown): string {
  return format({ ...member, list: false }, value, row.formState.locale);
}

/** A field's values, or those in `value`, as their choices post them. */
export function textsOf(field: FieldState, value = field.value.peek()): string[] {
  return toArray(value).flatMap((each) => textOf(field, each) || []);
}
