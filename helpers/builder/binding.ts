import type { Data } from "../model/shape.js";

const KEYWORDS = new Set(
  (
    "break case catch class const continue debugger default delete do else enum export extends false finally for " +
    "function if import in instanceof new null return super switch this throw true try typeof undefined var void while with"
  ).split(" "),
);

/** A member of the viewmodel, as a binding names it. Names are checked at definition, so quotes cannot occur. */
export function memberExpression(name: string): string {
  return /^\w+$/.test(name) && !KEYWORDS.has(name) ? name : `$data['${name}']`;
}

/** Joins our binding to the caller's, which comes as `data-bind` or `bind`. One of theirs for the value replaces ours. */
export function withBinding({ bind, ...attributes }: Data, ours: string | undefined): Data {
  const theirs = [attributes["data-bind"], typeof bind === "string" && bind].filter(Boolean).join(", ");
  const topLevel = theirs.replace(/\{[^{}]*\}/g, "");
  const replaced = bind === false || /(^|,)\s*(value|textInput|checked|selectedOptions)\s*:/.test(topLevel);
  attributes["data-bind"] = [!replaced && ours, theirs].filter(Boolean).join(", ") || undefined;
  return attributes;
}
