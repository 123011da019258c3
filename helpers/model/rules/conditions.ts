import { type Data, type Field, memberOf, type Shape, toArray } from "../shape.js";
import { compareDecimals } from "../types/decimal-text.js";
import { typeOf } from "../types/type.js";
import { isBlank } from "../types/typed-text.js";

/** Whether a typed value is one that a rule names. A decimal is a string, so `"0.50"` must still match `0.5`. */
export function isListed(field: Field, value: unknown, list: unknown): boolean {
  const listed: readonly unknown[] = list === null ? [null] : toArray(list);
  if (value == null || typeOf(field).number !== "exact") return listed.includes(value ?? null);
  return listed.some((each) => compareDecimals(value, each) === 0);
}

/** The values that a rule judges one by one: those of a list, or else the one, even if it is null. */
export function elementsOf(field: Field, value: unknown): readonly unknown[] {
  return field.list ? toArray(value) : [value];
}

/**
 * Whether a record meets `{ field: value }`. An array means any of its values. `true` and `false` ask
 * whether the field is filled in, which for a boolean is its value.
 */
export function meets(shape: Shape, record: Data, condition: Data): boolean {
  return Object.entries(condition).every(([name, wanted]) => {
    const value = record[name];
    if (wanted === null && value === "") return true;
    if (typeof wanted === "boolean") return wanted !== isBlank(value);
    const field = memberOf(shape, name) as Field;
    return field.list ? toArray(value).some((each) => isListed(field, each, wanted)) : isListed(field, value, wanted);
  });
}

/** A name in a `when`: `../../kind` is `kind`, two rows up. */
export function splitReference(reference: string): [levels: number, name: string] {
  const [name = "", ...levels] = reference.split("../").reverse();
  return [levels.length, name];
}

/**
 * Whether a row meets a `when`. What it asks of a parent that is not in the form is passed over, so that a row which is
 * edited by itself loses nothing.
 */
export function meetsAround<R extends { readonly shape: Shape; readonly parent?: R }>(
  row: R,
  when: Data,
  read: (owner: R, name: string) => unknown,
): boolean {
  return Object.entries(when).every(([reference, wanted]) => {
    let [levels, name] = splitReference(reference);
    let owner: R | undefined = row;
    while (levels--) owner = owner?.parent;
    return !owner || meets(owner.shape, { [name]: read(owner, name) }, { [name]: wanted });
  });
}

/** A field's value while its `when` does not hold. */
export function blankOf(field: Field): unknown {
  return field.list ? [] : typeOf(field).boolean ? false : null;
}
