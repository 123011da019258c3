import { type Context, type Data, type ServerShape, toArray } from "../shape.js";
import { withoutBigints } from "../types/cast.js";
import { isUpload } from "../types/files.js";
import { typeOf } from "../types/type.js";
import { needsText, withValueTexts } from "../value-texts.js";
import { asKept } from "./kept-files.js";
import { blankForm } from "./open.js";
import type { Row } from "./row.js";

/** The visitor's text for a field that did not parse. */
export function failedText(row: Row, name: string): string | string[] {
  const text = (input: unknown): string => (typeof input === "object" ? "" : String(input));
  const raw = row.raw?.[name];
  return Array.isArray(raw) ? raw.map(text) : text(raw);
}

/**
 * A row as JSON: its id, declared fields and own `_version`, and never a password or an upload. For the page,
 * `state` adds `_key` where that is not the index, `_raw` for input that did not parse, kept files, and removed rows with `_destroy`.
 * With `textLocale`, each row has its `_text`.
 */
export function rowJson(row: Row, state: boolean, textLocale?: string, index = 0): Data {
  const json: Data = row.persisted ? { id: row.id } : {};
  for (const field of row.shape.fields) {
    const { name, list, implied } = field;
    const { secret, file } = typeOf(field);
    if (secret || (implied && !state)) continue;
    const value = row.entered(name);
    const files = file
      ? toArray(value).flatMap((each) => (isUpload(each) ? (state && asKept(each)) || [] : [each]))
      : undefined;
    json[name] = !files
      ? withoutBigints(value)
      : list
        ? files
        : (files[0] ?? (isUpload(value) ? row.stored?.[name] : null) ?? null);
    if (state && !files && row.failures?.has(name))
      json._raw = { ...(json._raw as Data), [name]: failedText(row, name) };
  }
  for (const { name, many, virtual } of row.shape.associations) {
    // An empty list would tell the page that its rows are gone, where a record merely never has them.
    if (virtual && !state && row.persisted && row.source?.[name] === undefined) continue;
    const listed = row.rows(name).filter((child) => !child.removed || (state && child.persisted));
    const rows = listed.map((child, at) => rowJson(child, state, textLocale, at));
    json[name] = many ? rows : (rows.at(-1) ?? null);
  }
  if (row.version !== undefined) json._version = row.version;
  if (state && row.removed) json._destroy = true;
  if (state && row.association?.many && row.key !== String(index)) json._key = row.key;
  if (!textLocale || !row.shape.fields.some(needsText)) return json;
  return withValueTexts(row.shape.fields, json, textLocale, ({ name }) => row.entered(name));
}

/** A stored record as a reply shows it: declared fields only, typed. */
export function recordJson(model: ServerShape, record: object, context?: Context, textLocale?: string): Data {
  return rowJson(blankForm(model, record, { context }).root, false, textLocale);
}
