import pluralize from "pluralize";
import { memo } from "./memo.js";

export function underscore(name: string): string {
  if (name === name.toLowerCase()) return name;
  return name.replace(/(\p{Ll}|\d)(\p{Lu})/gu, "$1_$2").toLowerCase();
}

/** Rails' name for a model's route, table and views folder: `lineItem` gives `line_items`. */
export const pluralName = /* @__PURE__ */ memo((name) => pluralize(underscore(name)));

export function singularName(name: string): string {
  return pluralize.singular(name);
}
