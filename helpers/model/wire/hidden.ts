import { controlName, type Place } from "../paths.js";
import type { Field, Shape } from "../shape.js";

/** A name and value that a form posts in a hidden input. */
export type Hidden = readonly [name: string, value: string];

/** The name under which a stored file's URL is posted to remove it. */
export function removalName(place: Place, field: string): string {
  return `${controlName(place, "_remove")}[${field}][]`;
}

/** The name under which a kept file's URL is posted to save it. */
export function keptName(place: Place, { name, list }: Field): string {
  return `${controlName(place, "_kept")}[${name}]${list ? "[]" : ""}`;
}

/**
 * `_shown` holds `=` and the text that a row's control posts untouched.
 * `_unordered` says that a row's list is posted in the order of its choices.
 * `_strict`, once in a form, says that a field's input posts a blank for text that it cannot read.
 * `_emptied` says that a row's blank has been asked about.
 */
export type Note = "_shown" | "_unordered" | "_strict" | "_emptied";

export function noteName(place: Place, note: Note, row: { readonly shape: Shape }, field: Field): string {
  return `${controlName(place, note)}[${row.shape.name}.${field.name}]`;
}

/** Controls that post a field differently from how its type is read by default. `some` is for a collection whose rows are not all shown. */
export type PostedAs = "number" | "text" | "textarea" | "some";

/** Tells the server that a field's control ignores the locale, or differs from its type in keeping line breaks. */
export function controlHidden(root: Place, model: string, field: string, control: PostedAs): Hidden {
  return [`${controlName(root, "_controls")}[${model}.${field}]`, control];
}
