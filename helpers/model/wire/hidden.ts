import { controlName, type Place } from "../paths.js";
import type { Field } from "../shape.js";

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

/** Controls that post a field differently from how its type is read by default. `some` is for a collection whose rows are not all shown. */
export type PostedAs = "number" | "text" | "textarea" | "some";

/** Tells the server that a field's control ignores the locale, or differs from its type in keeping line breaks. */
export function controlHidden(root: Place, model: string, field: string, control: PostedAs): Hidden {
  return [`${controlName(root, "_controls")}[${model}.${field}]`, control];
}
