import { controlId, humanize } from "../../model/paths.js";
import { memberOf } from "../../model/shape.js";
import { type Content, toMarkup } from "../html.js";
import type { RowScope } from "../rendering.js";
import { type Attributes, flatten, tag } from "../tag.js";
import { choiceSuffix } from "./choice.js";
import { Control, fieldOf } from "./control.js";
import { declaredChoices, labelOf, postedText } from "./picks.js";

/** A member's label. A plain object's label declares nothing, so that a label alone puts no value in the JSON. */
export function labelText(scope: RowScope, name: string): string {
  const { row, rendering } = scope;
  if (rendering.subject.form && !memberOf(row.shape, name)) fieldOf(scope, name);
  return rendering.catalogue.site(row.shape, name).attribute;
}

/** With a `value` option, the label is for that radio button or checkbox. */
export function label(scope: RowScope, name: string, text: Content, options?: Attributes): string {
  const { value, ...given } = flatten(options);
  const usual = labelText(scope, name);
  if (value === undefined)
    return tag("label", { for: controlId(scope.place, name), ...given }, toMarkup(text ?? usual));
  const control = new Control(scope, name);
  const posted = postedText(control, value);
  const choice = declaredChoices(control.field, scope)?.find((each) => postedText(control, each.value) === posted);
  const named = choice ?? { value, label: typeof value === "string" ? humanize(value) : undefined };
  const id = control.id + choiceSuffix(control, posted);
  return tag("label", { for: id, ...given }, toMarkup(text ?? labelOf(control, named)));
}
