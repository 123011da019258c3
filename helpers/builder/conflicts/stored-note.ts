import { isListable, listedText } from "../../model/form/listing.js";
import type { Row } from "../../model/form/row.js";
import { joinPath } from "../../model/paths.js";
import type { Field } from "../../model/shape.js";
import { alike } from "../../model/types/cast.js";
import { filesIn } from "../../model/types/files.js";
import { typeOf } from "../../model/types/type.js";
import { say } from "../../model/wording.js";
import { escapeText } from "../html.js";
import type { Rendering, RowScope } from "../rendering.js";
import { tag, withClass } from "../tag.js";

/** Whether a field has a stored value that a page may show. */
export function isShowable(field: Field): boolean {
  return isListable(field) && (!field.virtual || !!field.initial);
}

/** Whether saving a row would put something else in place of a field's stored value. */
export function overwrites(row: Row, field: Field, stored: unknown): boolean {
  if (!isShowable(field)) return false;
  const [value, failed] = [row.value(field.name), !!row.failures?.has(field.name)];
  if (!typeOf(field).file) return failed || !alike(field, value, stored);
  const kept = failed && !field.list ? [] : filesIn(value);
  return filesIn(stored).some(({ url }) => !kept.some((file) => file.url === url));
}

/** A stored value in words. It is blank if there is none. */
export function storedText({ catalogue, subject }: Rendering, row: Row, field: Field, stored: unknown): string {
  return listedText(row, field, stored, catalogue, subject.offers?.storedChoices(row, field) ?? []);
}

/** After a conflict, what is stored now for a field where that differs from what was typed. Given once a field. */
export function storedNote({ rendering, row }: RowScope, field: Field): string {
  const { subject, catalogue, theme, storedNotes } = rendering;
  if (!subject.form?.showsStored || !isShowable(field) || !row.shape.fields.includes(field)) return "";
  const stored = row.stored?.[field.name];
  const differs = !!row.stored && overwrites(row, field, stored);
  // A row that someone else removed says so once, at its first control.
  const path = row.unknown ? row.path : joinPath(row.path, field.name);
  if (!(differs || row.unknown) || storedNotes.has(path)) return "";
  storedNotes.add(path);
  const text = row.unknown
    ? say(catalogue, "format", { attribute: catalogue.modelLabel(row.shape), message: say(catalogue, "they_removed") })
    : say(catalogue, "now_stored", { value: storedText(rendering, row, field, stored) || say(catalogue, "empty") });
  return tag("div", withClass(theme.note, { "data-stored": path }), escapeText(text));
}
