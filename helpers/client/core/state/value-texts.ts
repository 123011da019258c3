import { TEXTS_HEADER } from "../../../model/description.js";
import type { Data, Shape } from "../../../model/shape.js";
import { builtInTypes } from "../../../model/types/define.js";
import { isKnownType } from "../../../model/types/type.js";
import type { FormState } from "./form-state.js";

/**
 * The texts that the server has sent for each field, by the locale and the value's JSON. They serve a record that comes without any.
 */
const seen = new WeakMap<object, Map<string, unknown>>();

function replaceValues(formState: FormState, shape: Shape, { _text, ...row }: Data): Data {
  const { locale } = formState;
  const texts = (_text as Record<string, Data> | undefined)?.[locale];
  // Only a form has a theme's classes. A record has no controls, so it keeps its values.
  for (const field of formState.page.classes ? shape.fields : []) {
    const { name } = field;
    if (isKnownType(field.type) || row[name] == null) continue;
    const known = seen.get(field) ?? new Map<string, unknown>();
    const [key, text] = [locale + JSON.stringify(row[name]), texts?.[name]];
    if (text !== undefined) seen.set(field, known.set(key, text).set(locale + JSON.stringify(text), text));
    row[name] = text ?? known.get(key) ?? row[name];
  }
  for (const { name, model } of shape.associations) {
    const replace = (child: unknown): unknown => child && replaceValues(formState, model, child as Data);
    if (row[name]) row[name] = Array.isArray(row[name]) ? row[name].map(replace) : replace(row[name]);
  }
  return row;
}

/** A row from the server, in which a field of a type that the page lacks holds its control's text. */
export function withTexts(formState: FormState, shape: Shape, row: Data): Data {
  const hasOwnTypes = formState.shapes.some(({ fields }) => fields.some(({ type }) => !builtInTypes.has(type)));
  return hasOwnTypes ? replaceValues(formState, shape, row) : row;
}

/** The header that asks for those texts, if the form needs any. */
export function textsHeader({ shapes, page, locale }: FormState): Record<string, string> {
  const lacks = page.classes && shapes.some(({ fields }) => fields.some(({ type }) => !isKnownType(type)));
  return lacks ? { [TEXTS_HEADER]: locale } : {};
}
