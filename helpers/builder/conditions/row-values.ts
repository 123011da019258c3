/**
 * The `values` of `f.addItem`, and the fields that conditions name. A new row keeps them through each submit where the
 * template has no control for them.
 */
import { membersNamed } from "../../model/definition/when.js";
import { defaultOf } from "../../model/form/reading/read-fields.js";
import { controlName } from "../../model/paths.js";
import { Problem } from "../../model/problem.js";
import { type Association, type Data, type Field, isAssociation, isLocked } from "../../model/shape.js";
import { alike, CANONICAL, castJson, isWriteOnly } from "../../model/types/cast.js";
import { UsageError, unknownName } from "../../model/usage-error.js";
import { textInput } from "../elements/text.js";
import type { Rendering, RowScope } from "../rendering.js";
import { REST_OF_TAG } from "../tags-in.js";

function canBePosted(field: Field): boolean {
  return !field.compute && !isWriteOnly(field) && !isLocked(field, false, undefined);
}

function typedValue({ model }: Association, name: string, given: unknown): [Field, unknown] {
  const owner = `The values of f.addItem are for a ${model.name}, which`;
  const field = model.fields.find((each) => each.name === name);
  const known = model.fields.map((each) => each.name);
  if (!field) throw unknownName(owner, "field", name, known);
  if (!canBePosted(field)) {
    throw new UsageError(`f.addItem cannot give a value to ${model.name}.${name}, because no button could post it.`);
  }
  const value = castJson(field, given, CANONICAL);
  if (!(value instanceof Problem)) return [field, value];
  throw new UsageError(`f.addItem gives ${model.name}.${name} a value that is not of its type: ${String(given)}.`);
}

/** The values as the button posts them. */
export function rowValues({ subject, presetFields }: Rendering, association: Association, values: Data): Data {
  if (!subject.form) return values;
  const typed = Object.entries(values).map(([name, given]) => typedValue(association, name, given));
  for (const [field] of typed) presetFields.add(field);
  return Object.fromEntries(typed.map(([{ name }, value]) => [name, value]));
}

/** Keeps a place in a new row for `keepRowValues`, because its buttons and other controls may be still to come. */
export function rowValuesMark(scope: RowScope): string {
  const { rendering, row, inert } = scope;
  if (inert || row.persisted || !(row.posted || row.source)) return "";
  if (!row.parent && !(rendering.subject.form && membersNamed(row.shape).size)) return "";
  return `<!--values ${rendering.newRows.push(scope) - 1}-->`;
}

/** The names of the markup's controls. A disabled one posts nothing. */
function controlNames(markup: string): Record<"posted" | "disabled", Set<string | undefined>> {
  const names = { posted: new Set<string | undefined>(), disabled: new Set<string | undefined>() };
  for (const tag of markup.match(new RegExp(`<[a-z]${REST_OF_TAG}`, "gi")) ?? []) {
    const isDisabled = /\sdisabled[\s=/>]/i.test(tag.replace(/"[^"]*"/g, ""));
    names[isDisabled ? "disabled" : "posted"].add(/ name="([^"]*?)(?:\[\])?"/.exec(tag)?.[1]);
  }
  return names;
}

/** Gives each new row a hidden input for each such value that nothing else in the form would post. */
export function keepRowValues({ newRows, presetFields, subject }: Rendering, markup: string): string {
  if (!newRows.length) return markup;
  const named = subject.form ? [...membersNamed(subject.root.shape)] : [];
  const kept = new Set([...presetFields, ...named.filter((each) => !isAssociation(each) && canBePosted(each))]);
  const { posted, disabled } = controlNames(kept.size ? markup : "");
  return markup.replace(/<!--values (\d+)-->/g, (whole, index) => {
    const scope = newRows[Number(index)];
    if (!scope) return whole;
    const { row, place } = scope;
    const missing = row.shape.fields.filter(
      (field) =>
        kept.has(field) &&
        (row.failures?.has(field.name) || !alike(field, row.entered(field.name), defaultOf(field, subject.context))) &&
        !posted.has(controlName(place, field.name)),
    );
    // A row that is rendered twice gets them once.
    for (const { name } of missing) posted.add(controlName(place, name));
    // A disabled control has the field's id already.
    const options = (name: string) => (disabled.has(controlName(place, name)) ? { id: null } : undefined);
    return missing.map(({ name }) => textInput(scope, "hidden", name, options(name))).join("");
  });
}
