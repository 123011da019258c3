import type { Field } from "../shape.js";
import * as builtIn from "../types/built-in.js";
import { fieldTypes } from "../types/define.js";
import { declareList } from "./declare-field.js";
import type { Definition, FieldReferences, Known } from "./definition.js";
import type { FieldOptions, FileRules } from "./options.js";

type Listed<V, Reads extends string> = Definition<NonNullable<V>[] | (undefined extends V ? undefined : never), Reads>;

/** Several scalars. The rules of `of` run on each, and those in `options` on the list. */
function list<V, W extends string = string, const D extends string = string>(
  of: Definition<V> | (() => Definition<V>),
  options: FieldOptions<NonNullable<V>[], NoInfer<Known<D>>> & FileRules & FieldReferences<W, D> = {},
): Listed<V, Known<W> | Known<D>> {
  return {
    declare(model, name): Field {
      const element = (typeof of === "function" ? of() : of)?.declare?.(model, name) as Field | undefined;
      return declareList(`${model}.${name}`, element, element && fieldTypes.get(element.type), options);
    },
  };
}

/**
 * Declares a model's fields.
 * @example
 * defineModel("post", { title: field.string({ presence: true }), tags: field.list(field.string()) });
 */
export const field: typeof builtIn & { readonly list: typeof list } = { ...builtIn, list };
