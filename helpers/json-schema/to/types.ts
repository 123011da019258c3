import { defineModel, type Field } from "../../index.js";

/** A default, choice or limit as the field holds it in JSON: 1.5 is "1.50" to a price, and a Date is text. */
export function typed(field: Field, value: unknown): unknown {
  const declare = (): Field => ({ ...field, name: "value", default: value, implied: false, rules: [], each: [] });
  const { values } = defineModel("holder", { value: { declare } }).form();
  return JSON.parse(JSON.stringify(values.value ?? null));
}
