import { controlId, humanize } from "../../model/paths.js";
import { impliedAttributes } from "../../model/rules/attributes.js";
import { say } from "../../model/wording.js";
import { type Content, escapeText, toMarkup } from "../html.js";
import type { Input } from "../inputs/input.js";
import type { RowScope } from "../rendering.js";
import { type Attributes, flatten, tag, withClass } from "../tag.js";
import { BoundField, fieldOf, memberName } from "./bound-field.js";
import { choiceSuffix } from "./choice.js";
import { declaredChoices, labelOf, postedText } from "./picks.js";

export function labelText(scope: RowScope, name: string): string {
  // A label needs the exact name, and `fieldOf` throws for one that only an error may go by.
  if (memberName(scope, name) !== name) fieldOf(scope, name);
  return scope.rendering.catalogue.messageContext(scope.row.shape, name).attribute;
}

/** The mark after a label, if the theme asks for one. `given` is the caller's `required` attribute. */
export function markFor(scope: RowScope, { field, control }: Input, given: unknown): string {
  const { theme, catalogue } = scope.rendering;
  if (!theme.marks) return "";
  const { locked, required } = new BoundField(scope, field.name);
  // A field with a `when` has no `required` attribute, but its mark is about the time when it applies.
  const whileActive =
    field.when &&
    required === undefined &&
    impliedAttributes({ ...field, when: undefined }, "text", scope.row.persisted).required;
  const isRequired = given === undefined ? whileActive || required : !!given;
  // Leaving one checkbox unticked is an answer too, so it is not called optional.
  const applies = theme.marks === "required" ? isRequired : isRequired === false && control.layout !== "checkbox";
  if (!applies || locked) return "";
  const text = say(catalogue, theme.marks === "required" ? "required_mark" : "optional_mark");
  return tag("span", withClass(theme.mark, { "data-mark": "" }), escapeText(text));
}

/** With a `value` option, the label is for that radio button or checkbox. */
export function label(scope: RowScope, name: string, text: Content, options?: Attributes): string {
  const given = flatten(options);
  const { value } = given;
  const usual = labelText(scope, name);
  if (value === undefined)
    return tag("label", { for: controlId(scope.place, name), ...given }, toMarkup(text ?? usual));
  const control = new BoundField(scope, name);
  const posted = postedText(control, value);
  const choice = declaredChoices(control.field, scope)?.find((each) => postedText(control, each.value) === posted);
  const named = choice ?? { value, label: typeof value === "string" ? humanize(value) : undefined };
  const id = control.id + choiceSuffix(control, posted);
  return tag("label", { for: id, ...given, value: undefined }, toMarkup(text ?? labelOf(control, named)));
}
