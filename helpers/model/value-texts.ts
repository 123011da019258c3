/** The control texts of an application's own types, which a page that lacks such a type cannot work out. */
import { isOptions } from "./definition/option-checks.js";
import type { Row } from "./form/row.js";
import { Problem } from "./problem.js";
import { type Data, type Field, type Shape, shapesOf, toArray } from "./shape.js";
import { cast, elementOf, format, isWriteOnly, load } from "./types/cast.js";
import { builtInTypes } from "./types/define.js";
import { typeOf } from "./types/type.js";

export function needsText(field: Field): boolean {
  return !builtInTypes.has(field.type) && !isWriteOnly(field) && !!typeOf(field).format;
}

export function hasOwnTypes(root: Shape): boolean {
  return shapesOf(root).some(({ fields }) => fields.some(needsText));
}

/** A value that the type cannot format has no text, because its field may not be in the page at all. */
function attempt<T>(make: () => T): T | undefined {
  try {
    return make();
  } catch {
    return undefined;
  }
}

/** Adds `_text` to a row's JSON, with the text of each such value in one locale. */
export function withValueTexts(
  fields: readonly Field[],
  json: Data,
  locale: string,
  valueIn = (field: Field): unknown => json[field.name],
): Data {
  const texts: Data = {};
  for (const field of fields) {
    if (json[field.name] == null || !needsText(field)) continue;
    const textOf = (each: unknown): unknown => (each == null ? each : format(elementOf(field), each, locale));
    const text = attempt(() => (field.list ? toArray(valueIn(field)).map(textOf) : textOf(valueIn(field))));
    if (text !== undefined) texts[field.name] = text;
  }
  return Object.keys(texts).length ? { ...json, _text: { [locale]: texts } } : json;
}

/** The same for data that an application gives in place of a form's values, and for the rows in it. */
export function withTextsThroughout(shape: Shape, data: Data, locale: string): Data {
  if (!isOptions(data) || typeof data.toJSON === "function") return data;
  const json = { ...data };
  for (const { name, model } of shape.associations) {
    const [rows, withTexts] = [data[name], (row: unknown): Data => withTextsThroughout(model, row as Data, locale)];
    if (rows) json[name] = Array.isArray(rows) ? rows.map(withTexts) : withTexts(rows);
  }
  return withValueTexts(shape.fields, json, locale, (field) => load(field, data[field.name]));
}

/** A model's name, a field's name, a text in the page's language, and the same value's text in another. */
export type Respelling = readonly [model: string, field: string, before: string, after: string];

/** What a page that changes its language must put in place of each text that it has posted or has as stored. */
export function respellings(row: Row, from: string, to: string): Respelling[] {
  const own = row.shape.fields.filter(needsText).flatMap((field) => {
    const { name } = field;
    const one = elementOf(field);
    const valuesIn = (value: unknown): readonly unknown[] => (field.list ? toArray(value) : [value]);
    const [value, raw] = [row.entered(name), row.raw?.[name]];
    const pair = (each: unknown, typed?: string): Respelling[] =>
      attempt((): Respelling[] => [[row.shape.name, name, typed ?? format(one, each, from), format(one, each, to)]]) ??
      [];
    const texts = toArray(raw).flatMap((each) => (field.list ? String(each).split(/\r?\n/) : String(each)));
    return [
      ...[...valuesIn(row.stored?.[name]), ...valuesIn(value)].flatMap((each) => (each == null ? [] : pair(each))),
      ...texts.flatMap((text) => {
        const typed = cast(one, text, from);
        return typed === null || typed instanceof Problem ? [] : pair(typed, text);
      }),
    ];
  });
  const below = row.shape.associations.flatMap(({ name }) => row.rows(name));
  return [...own, ...below.flatMap((child) => respellings(child, from, to))];
}
