import type { Catalogue } from "../catalogue.js";
import { type Choice, choiceText, type Label } from "../choices.js";
import { plainText } from "../plain-text.js";
import { type Field, type Shape, toArray } from "../shape.js";
import { CANONICAL, display, elementOf, load } from "../types/cast.js";
import { typeOf } from "../types/type.js";
import { say } from "../wording.js";
import type { FormState } from "./form-state.js";
import { rowChoices } from "./options-memo.js";
import type { Row } from "./row.js";

/** The catalogue's label for a choice's value, else the choice's own, else the value. */
export function choiceLabel(shape: Shape, field: Field, { label, value }: Choice, catalogue: Catalogue): Label {
  const given = catalogue.option(shape, field.name, String(value)) ?? label;
  if (given !== undefined || typeOf(field).literal || value === "") return given ?? String(value ?? "");
  const one = elementOf(field);
  return display(one, load(one, value), catalogue.locale);
}

/** The choices that give a field's value its label in this row. */
export function labelledChoices(form: FormState, row: Row, field: Field): Choice[] {
  return field.options ? rowChoices(form, row, field) : [];
}

export function displayValue(
  shape: Shape,
  field: Field,
  value: unknown,
  catalogue: Catalogue,
  choices: readonly Choice[],
): string {
  if (typeOf(field).secret) return "";
  const shown = (field.list ? toArray(value) : [value]).map((each) => {
    const text = choiceText(field, each, CANONICAL);
    const choice = choices.find((other) => choiceText(field, other.value, CANONICAL) === text);
    if (choice) return plainText(choiceLabel(shape, field, choice, catalogue));
    return typeof each === "boolean"
      ? say(catalogue, each ? "yes" : "no")
      : display(elementOf(field), each, catalogue.locale);
  });
  return shown.join(", ");
}
