import { controlName, type Place } from "../paths.js";

/** A name and value that a form posts in a hidden input. */
export type Hidden = readonly [name: string, value: string];

/** The name under which a stored file's URL is posted to remove it. */
export function removalName(place: Place, field: string): string {
  return `${controlName(place, "_remove")}[${field}][]`;
}

/** Controls that post a field differently from how its type is read by default. */
export type PostedAs = "number" | "text" | "textarea";

/** Tells the server that a field's control ignores the locale, or differs from its type in keeping line breaks. */
export function controlHidden(root: Place, model: string, field: string, control: PostedAs): Hidden {
  return [`${controlName(root, "_controls")}[${model}.${field}]`, control];
}
