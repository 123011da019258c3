/** What several rules ask about the control that they give attributes to. */
import type { Data, Field } from "../shape.js";

/** Whether the control holds the whole of the field's text. */
export function holdsText(field: Field, control: string): boolean {
  return /^(text|textarea|password|email|url|tel|search)$/.test(control) && !field.list;
}

/** On one box of a list, `required` would ask for that box. A slider and a colour picker cannot be blank. */
export function required({ allowBlank, allowNil }: Data, field: Field, control: string): Data {
  const optional = allowBlank || allowNil || (control === "checkbox" && field.list);
  return { required: !optional && control !== "range" && control !== "color" };
}
