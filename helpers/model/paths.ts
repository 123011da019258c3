/** Where a record sits in a form, written as a control name, an element id and an error path. */
export interface Place {
  readonly name: string;
  readonly id: string;
  readonly path: string;
}

/** One part of an error path: `questions[1]` has a key, `cover` and `title` have none. */
export interface PathPart {
  readonly name: string;
  readonly key?: string;
}

export function joinPath(parent: string, name: string): string {
  return parent ? `${parent}.${name}` : name;
}

export function rowPath(parent: string, association: { name: string; many: boolean }, key: string): string {
  return joinPath(parent, association.many ? `${association.name}[${key}]` : association.name);
}

export function rowPlace(parent: Place, association: { name: string; many: boolean }, key: string): Place {
  const { name, many } = association;
  return {
    name: controlName(parent, `${name}_attributes`) + (many ? `[${key}]` : ""),
    id: `${parent.id}_${name}_attributes${many ? `_${key}` : ""}`,
    path: rowPath(parent.path, association, key),
  };
}

/** The stand-in place of a template row. The browser swaps each part for the live row's. */
export function templatePlace(depth: number): Place {
  return { name: `__name${depth}__`, id: `__id${depth}__`, path: `__path${depth}__` };
}

export const TEMPLATE_PLACE = /__(name|id|path)(\d+)__/g;

/** A root without a name gives its controls bare ones. */
export function controlName({ name }: Place, field: string): string {
  return name ? `${name}[${field}]` : field;
}

export function controlId(place: Place, field: string): string {
  return `${place.id}_${field}`;
}

/** A hyphen cannot collide with the id of a field that is itself named `title_error`. */
export function errorId(place: Place, field: string): string {
  return `${place.id}_${field}-error`;
}

export function hintId(place: Place, field: string): string {
  return `${place.id}_${field}-hint`;
}

/** `questions[1].text` gives the path of the row and the name in it. */
export function splitOwner(path: string): [owner: string, name: string] {
  const dot = path.lastIndexOf(".");
  return [path.slice(0, Math.max(0, dot)), path.slice(dot + 1)];
}

export function splitPath(path: string): PathPart[] {
  return [...path.matchAll(/([^.[\]]+)(?:\[([^\]]*)\])?/g)].map(([, name, key]) => ({ name: name as string, key }));
}

/** Turns a name into words: `head_cook_id` and `headCookId` both give "Head cook". */
export function humanize(name: string): string {
  const words = name
    .replace(/(?<=.)(_id|Id)(s?)$/, "$2")
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .replace(/[_-]+/g, " ")
    .trim()
    .toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}
