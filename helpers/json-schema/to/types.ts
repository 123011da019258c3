import { defineModel, type Field } from "../../index.js";
import { typeOf } from "../../model/types/type.js";

/** A default, choice or limit as the field holds it in JSON: 1.5 is "1.50" to a price, and a Date is text. */
export function jsonValue(field: Field, value: unknown): unknown {
  // The field's other settings may name fields that the holder lacks.
  const kept = ["list", ...Object.keys(typeOf(field).options ?? {})];
  const settings = Object.fromEntries(Object.entries(field).filter(([key]) => kept.includes(key)));
  const declare = (): Field => ({ ...settings, type: field.type, name: "value", default: value, rules: [] });
  const { values } = defineModel("holder", { value: { declare } }).form();
  return JSON.parse(JSON.stringify(values.value ?? null));
}
