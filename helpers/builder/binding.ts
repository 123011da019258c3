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

/** The names of the bindings in a `data-bind`, without those in its strings and nested objects. */
function bindingNames(bindings: string): string[] {
  let outer = bindings.replace(/(["'])(?:\\.|(?!\1).)*\1/g, (quoted) => quoted.replace(/\W/g, ""));
  while (/\{[^{}]*\}/.test(outer)) outer = outer.replace(/\{[^{}]*\}/g, "");
  return Array.from(outer.matchAll(/(?:^|,)\s*(\w+)\s*:/g), ([, name = ""]) => name);
}

/** Puts our binding before the caller's in flattened attributes. One of theirs that does the same job replaces it. */
export function addBinding(attributes: Data, ours: string): Data {
  const theirs = attributes["data-bind"];
  if (attributes.bind === false) return attributes;
  if (!theirs) attributes["data-bind"] = ours;
  else if (!bindingNames(String(theirs)).some((name) => ours.startsWith(`${name === "textInput" ? "value" : name}:`))) {
    attributes["data-bind"] = `${ours}, ${theirs}`;
  }
  return attributes;
}
