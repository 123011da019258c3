import type { Catalogue } from "../catalogue.js";
import { type Choice, choiceText, type Label } from "../choices.js";
import { plainText } from "../plain-text.js";
import { type Field, type Shape, toArray } from "../shape.js";
import { CANONICAL, display, elementOf, load } from "../types/cast.js";
import { typeOf } from "../types/type.js";
import { say } from "../wording.js";

/** The catalogue's label for a choice's value, else the choice's own, else the value. */
export function choiceLabel(shape: Shape, field: Field, { label, value }: Choice, catalogue: Catalogue): Label {
  const given = catalogue.option(shape, field.name, String(value)) ?? label;
  if (given !== undefined || typeOf(field).literal || value === "") return given ?? String(value ?? "");
  const one = elementOf(field);
  return display(one, load(one, value), catalogue.locale);
}

/** The same in a control, where a boolean without a label is Yes or No. */
export function offeredLabel(shape: Shape, field: Field, { value, label }: Choice, catalogue: Catalogue): Label {
  const usual = typeof value === "boolean" ? say(catalogue, value ? "yes" : "no") : undefined;
  return choiceLabel(shape, field, { value, label: label ?? usual }, catalogue);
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
    // An id is no amount, so it has no separators.
    if (field.lookup) return text;
    return typeof each === "boolean"
      ? say(catalogue, each ? "yes" : "no")
      : display(elementOf(field), each, catalogue.locale);
  });
  return shown.join(", ");
}
