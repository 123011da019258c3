import pluralize from "pluralize";
import { defineModel, field } from "../index.js";

/** The name of a column, as the store looks for it. */
export function columnName(name: string): string {
  return name.replace(/(?<=\p{Ll}|\d)(?=\p{Lu})/gu, "_").toLowerCase();
}

/** The name of a model's route and views folder, as `resource` has it. */
export function routeName(model: string): string {
  return pluralize(columnName(model));
}

export function className(model: string): string {
  return model.replace(/(?:^|[_-]+)(.?)/gu, (_, first: string) => first.toUpperCase());
}

export function lowerFirst(name: string): string {
  // An acronym is lowered whole: `URLAlias` gives `urlAlias`.
  return name.replace(/^\p{Lu}+(?!\p{Ll})|^\p{Lu}/u, (start) => start.toLowerCase());
}

/** The label that a form gives a name. */
export function labelOf(name: string): string {
  return defineModel("sample", { [name]: field.string() })
    .form()
    .label(name);
}

/** A model's name as a heading. */
export function titleOf(name: string): string {
  return columnName(name)
    .replace(/[_-]+/g, " ")
    .trim()
    .replace(/^./u, (first) => first.toUpperCase());
}

/** The field, of several, that a record is most likely known by. */
export function bestTitle(names: readonly string[]): string | undefined {
  return names.find((name) => /^(title|name)$/.test(name)) ?? names[0];
}
