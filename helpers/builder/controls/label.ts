import { controlId } from "../../model/paths.js";
import { memberOf } from "../../model/shape.js";
import { type Content, toMarkup } from "../html.js";
import type { Scope } from "../rendering.js";
import { type Attributes, flatten, tag } from "../tag.js";
import { choiceId } from "./choice.js";
import { Control, fieldOf } from "./control.js";
import { postedText } from "./picks.js";

/** A member's label. A plain object's label declares nothing, so that a label alone puts no value in the JSON. */
export function labelText(scope: Scope, name: string): string {
  const { row, rendering } = scope;
  const member = memberOf(row.shape, name) ?? (rendering.source.form ? fieldOf(scope, name) : { name });
  return rendering.catalogue.label(row.shape, member);
}

/** With a `value` option, the label is for that radio button or checkbox. */
export function label(scope: Scope, name: string, text: Content, options?: Attributes): string {
  const { value, ...given } = flatten(options);
  const usual = labelText(scope, name);
  const control = value === undefined ? undefined : new Control(scope, name);
  const id = control ? choiceId(control, postedText(control, value)) : controlId(scope.place, name);
  return tag("label", { for: id, ...given }, toMarkup(text ?? (control ? String(value) : usual)));
}
