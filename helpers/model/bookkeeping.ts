import { controlName, type Place } from "./paths.js";
import type { Id } from "./shape.js";

/** A name and value that a form posts in a hidden input. */
export type Hidden = readonly [name: string, value: string];

/**
 * What a row posts besides its fields. Every row posts something, so that a parser which compacts indexes
 * leaves as many rows as the order lists.
 */
export function rowHiddens(place: Place, id: Id | null | undefined, removed: boolean): Hidden[] {
  if (id == null) return [[controlName(place, removed ? "_destroy" : "_new"), "1"]];
  const hiddens: Hidden[] = [[controlName(place, "id"), String(id)]];
  return removed ? [...hiddens, [controlName(place, "_destroy"), "1"]] : hiddens;
}

/** A collection's keys in order, removed rows included. */
export function orderHidden(parent: Place, association: string, keys: readonly string[]): Hidden {
  return [`${controlName(parent, "_order")}[${association}]`, keys.join(",")];
}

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
