/**
 * The `values` of `f.addItem`, and the fields that conditions name. A new row keeps them through each submit where the
 * template has no control for them. A stored row posts its kind too, because it is new again if someone else removes it.
 */
import { conditionalMembers, membersNamed } from "../../model/definition/when.js";
import { defaultOf } from "../../model/form/reading/read-fields.js";
import { controlName } from "../../model/paths.js";
import { Problem } from "../../model/problem.js";
import { type Association, type Data, type Field, isAssociation, isLocked } from "../../model/shape.js";
import { alike, CANONICAL, castJson, isWriteOnly } from "../../model/types/cast.js";
import { UsageError, unknownName } from "../../model/usage-error.js";
import { textInput } from "../elements/text.js";
import type { Rendering, RowScope } from "../rendering.js";
import { allTags, attributesOf, postedName } from "../tags-in.js";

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

/** How the comment from `rowValuesMark` starts. It is unguessable, so that no template's comment is taken for one. */
export const VALUES_MARK = `values-${crypto.randomUUID().slice(0, 8)} `;
const MARKS = new RegExp(`<!--${VALUES_MARK}(\\d+)-->`, "g");

/** Keeps a place in a row for `keepRowValues`, because its buttons and other controls may be still to come. */
export function rowValuesMark(scope: RowScope): string {
  const { rendering, row, inert } = scope;
  const mayPost = row.persisted ? row.parent && conditionalMembers(row.shape).length : row.posted || row.source;
  if (inert || !mayPost) return "";
  if (!row.parent && !(rendering.subject.form && membersNamed(row.shape).size)) return "";
  rendering.rowComments++;
  return `<!--${VALUES_MARK}${rendering.markedRows.push(scope) - 1}-->`;
}

/** An open fieldset. Its `disabled` does not reach into its first legend. */
interface Fieldset {
  readonly isDisabled: boolean;
  legend?: "open" | "closed";
}

/** The names of the markup's controls. One that is disabled, by itself or by a fieldset, posts nothing. */
function controlNames(markup: string): Record<"posted" | "disabled", Set<string | undefined>> {
  const names = { posted: new Set<string | undefined>(), disabled: new Set<string | undefined>() };
  const fieldsets: Fieldset[] = [];
  for (const tag of allTags(markup)) {
    const { name } = tag;
    const own = attributesOf(tag);
    const isDisabled = own.has("disabled");
    const inner = fieldsets.at(-1);
    if (name === "fieldset") fieldsets.push({ isDisabled });
    else if (name === "/fieldset") fieldsets.pop();
    else if (inner && name === "legend") inner.legend ??= "open";
    else if (inner && name === "/legend") inner.legend = "closed";
    else {
      const isOff = isDisabled || fieldsets.some((each) => each.isDisabled && each.legend !== "open");
      names[isOff ? "disabled" : "posted"].add(postedName(own));
    }
  }
  return names;
}

/** Whether a condition names a computed field, and a new row has a value that it may read and the markup does not post. */
export function computesFromUnposted({ markedRows, subject }: Rendering, markup: string): boolean {
  const named = subject.form && markedRows.length ? [...membersNamed(subject.root.shape)] : [];
  if (!named.some((each) => !isAssociation(each) && each.compute)) return false;
  const { posted } = controlNames(markup);
  const places = new Map(markedRows.map(({ row, place }) => [row, place]));
  return subject.root.all().some((row) => {
    const place = places.get(row);
    const isLost = (field: Field): boolean =>
      !field.compute &&
      !alike(field, row.entered(field.name), defaultOf(field, subject.context)) &&
      (field.readOnly || !place || !posted.has(controlName(place, field.name)));
    return !row.persisted && !!row.source && row.shape.fields.some(isLost);
  });
}

/**
 * Gives each marked row a hidden input for each such value that nothing else in the form would post. The marks stay for
 * `withCommentCopies` to drop, which spares a long form one copy of its markup.
 */
export function keepRowValues({ markedRows, presetFields, subject }: Rendering, markup: string): string {
  if (!markedRows.length) return markup;
  const named = subject.form ? [...membersNamed(subject.root.shape)] : [];
  const kept = new Set([...presetFields, ...named.filter((each) => !isAssociation(each) && canBePosted(each))]);
  if (!kept.size) return markup;
  const { posted, disabled } = controlNames(markup);
  return markup.replace(MARKS, (whole, index) => {
    const scope = markedRows[Number(index)];
    if (!scope) return whole;
    const { row, place } = scope;
    const missing = row.shape.fields.filter(
      (field) =>
        (row.persisted ? presetFields : kept).has(field) &&
        (row.failures?.has(field.name) || !alike(field, row.entered(field.name), defaultOf(field, subject.context))) &&
        !posted.has(controlName(place, field.name)),
    );
    // A row that is rendered twice gets them once.
    for (const { name } of missing) posted.add(controlName(place, name));
    // A disabled control has the field's id already.
    const options = (name: string) => (disabled.has(controlName(place, name)) ? { id: null } : undefined);
    return missing.map(({ name }) => textInput(scope, "hidden", name, options(name))).join("") + whole;
  });
}
