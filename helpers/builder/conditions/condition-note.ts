import type { Catalogue } from "../../model/catalogue.js";
import { checkedChoices } from "../../model/choices.js";
import { displayValue } from "../../model/form/display.js";
import type { Row } from "../../model/form/row.js";
import { memo } from "../../model/memo.js";
import { controlId } from "../../model/paths.js";
import { splitReference } from "../../model/rules/conditions.js";
import { type Field, isAssociation, type Member, memberOf, type Scalar, type Shape } from "../../model/shape.js";
import { elementOf, load } from "../../model/types/cast.js";
import { typeOf } from "../../model/types/type.js";
import { say } from "../../model/wording.js";
import { escapeText } from "../html.js";
import type { RowScope } from "../rendering.js";
import { tag, withClass } from "../tag.js";

const allOf = memo((locale) => new Intl.ListFormat(locale));
const anyOf = memo((locale) => new Intl.ListFormat(locale, { type: "disjunction" }));

function valueText(shape: Shape, field: Field, value: Scalar, catalogue: Catalogue): string {
  // The note is the same in every row, so choices that a function gives are named by the catalogue alone.
  const fixed = field.options && typeof field.options !== "function";
  const choices = fixed ? checkedChoices(field, field.options) : field.options ? [{ value }] : [];
  const one = elementOf(field);
  const text = value === null ? "" : displayValue(shape, one, load(one, value), catalogue, choices);
  return text ? say(catalogue, "when_value", { value: text }) : say(catalogue, "empty");
}

function clause(shape: Shape, member: Member, wanted: unknown, catalogue: Catalogue): string {
  const attribute = catalogue.label(shape, member);
  const asksForValue = typeof wanted !== "boolean" && wanted !== null;
  if (isAssociation(member) || (!asksForValue && (member.list || !typeOf(member).boolean))) {
    return say(catalogue, wanted ? "when_filled" : "when_blank", { attribute });
  }
  const values = ([wanted].flat() as Scalar[]).map((each) => valueText(shape, member, each, catalogue));
  const value = anyOf(catalogue.locale).format(values);
  return say(catalogue, member.list ? "when_includes" : "when_is", { attribute, value });
}

export function conditionNoteId({ place }: Pick<RowScope, "place">, { name }: Member): string {
  return `${controlId(place, name)}-when`;
}

/** Whether a member's condition holds, and nothing in its step can change that. */
function isMetElsewhere({ rendering, row }: RowScope, member: Member): boolean {
  const step = rendering.steps?.inside;
  if (!step || row.parent || !row.isActive(member.name)) return false;
  const isComputed = (name: string): boolean => row.shape.fields.some((field) => field.name === name && field.compute);
  return !Object.keys(member.when ?? {}).some((name) => step.members.includes(name) || isComputed(name));
}

/** Says when a member applies, for a page in which no script hides it. */
export function conditionNote(scope: RowScope, member: Member, element: string, id?: string): string {
  if (isMetElsewhere(scope, member)) return "";
  const { catalogue, theme } = scope.rendering;
  const clauses = Object.entries(member.when ?? {}).flatMap(([reference, wanted]) => {
    let [levels, name] = splitReference(reference);
    let owner: Row | undefined = scope.row;
    while (levels--) owner = owner?.parent;
    return owner ? clause(owner.shape, memberOf(owner.shape, name) as Member, wanted, catalogue) : [];
  });
  if (!clauses.length) return "";
  const text = say(catalogue, "when", { condition: allOf(catalogue.locale).format(clauses) });
  return tag(element, withClass(theme.hint, { id, "data-when-note": "" }), escapeText(text));
}
