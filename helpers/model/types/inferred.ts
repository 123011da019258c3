import { Problem } from "../problem.js";
import type { Field } from "../shape.js";
import { CANONICAL } from "./cast.js";
import { fieldTypes } from "./define.js";
import { type FieldType, typeOf } from "./type.js";

const PREFIX = "inferred ";

function lenient(type: FieldType, isString: boolean): FieldType {
  return {
    ...type,
    localised: false,
    parse(text, { field }) {
      // The NUL stands for text that a number or date input cannot read, and posts as blank.
      if (text === "\0") return type.verbatim ? "" : null;
      const value = type.parse(text, { field, locale: CANONICAL });
      return value === undefined || value instanceof Problem || value instanceof Error ? text : value;
    },
    format: (value, { field }) => type.format?.(value, { field, locale: CANONICAL }) ?? String(value),
    // A string is also the guess for values of mixed types, which must stay as they are.
    load: isString ? undefined : type.load,
  };
}

/**
 * A field of a form without a model. Its type is only a guess, and its route knows no language, so it gets a version of
 * that type which keeps any text that does not parse and is not localised.
 */
export function inferred(field: Field): Field {
  const type = PREFIX + field.type;
  if (!fieldTypes.has(type)) fieldTypes.set(type, lenient(typeOf(field), field.type === "string"));
  return { ...field, type };
}

export function isInferred({ type }: Field): boolean {
  return type.startsWith(PREFIX);
}
