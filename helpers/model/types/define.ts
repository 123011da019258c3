import { checkTypeParts } from "../definition/check-parts.js";
import { declareField } from "../definition/declare-field.js";
import type { Definition, FieldReferences, Known, Present } from "../definition/definition.js";
import type { FieldOptions } from "../definition/options.js";
import { ON_SERVER } from "../on-server.js";
import { UsageError } from "../usage-error.js";
import type { FieldType } from "./type.js";

/** Makes a field of one type. With `presence: true` its value is never null in a valid form. */
export interface FieldFactory<V, Extra = unknown, Absent = never> {
  <const D extends string>(
    options: FieldOptions<V, NoInfer<Known<D>>> & Extra & Present & FieldReferences<string, D>,
  ): Definition<V | Absent, Known<D>>;
  <W extends string, const D extends string>(
    options?: FieldOptions<V, NoInfer<Known<D>>> & Extra & FieldReferences<W, D>,
  ): Definition<V | null | Absent, Known<W> | Known<D>>;
}

export const fieldTypes = new Map<string, FieldType>();
export const builtInTypes = new Set<string>();

/**
 * Adds a field type. The browser holds its text as typed, unless the page gives the same type to `ko.form.defineType`.
 * @example
 * const percent = defineType("percent", {
 *   parse: (text) => (/^\d+%$/.test(text) ? Number.parseInt(text) / 100 : undefined),
 *   format: (value) => `${value * 100}%`,
 * });
 * defineModel("offer", { discount: percent({ presence: true }) });
 */
export function defineType<V, Extra = unknown, Absent = never>(
  name: string,
  type: FieldType<V, Extra>,
): FieldFactory<V, Extra, Absent> {
  if (ON_SERVER) {
    if (builtInTypes.has(name)) throw new UsageError(`"${name}" is a built-in type. Give yours another name.`);
    if (typeof type?.parse !== "function") {
      throw new UsageError(`defineType("${name}", { parse }) needs a parse function.`);
    }
    checkTypeParts(name, { ...type });
  }
  const general = type as FieldType;
  fieldTypes.set(name, general);
  return (options: object = {}) => ({
    declare: (model: string, field: string) =>
      ON_SERVER && declareField(model, { name: field, type: name }, general, options),
  });
}
