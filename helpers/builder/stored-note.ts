import { displayValue } from "../model/form/display.js";
import type { Field } from "../model/shape.js";
import { alike, isWriteOnly } from "../model/types/cast.js";
import { say } from "../model/wording.js";
import { escapeText } from "./html.js";
import type { Scope } from "./rendering.js";
import { tag, withClass } from "./tag.js";

/** After a conflict, what is stored now for a field where that differs from what was typed. Given once a field. */
export function storedNote({ rendering, row }: Scope, field: Field): string {
  const { source, catalogue, theme, noted } = rendering;
  if (!source.form?.stale || isWriteOnly(field) || field.virtual || !row.shape.fields.includes(field)) return "";
  const stored = row.stored?.[field.name];
  const differs = row.persisted && (row.failures?.has(field.name) || !alike(field, row.value(field.name), stored));
  // A row that someone else removed says so once, at its first control.
  const key = row.unknown ? row.path : `${row.path}.${field.name}`;
  if (!(differs || row.unknown) || noted.size === noted.add(key).size) return "";
  const value = displayValue(row.shape, field, stored, catalogue, source.context) || say(catalogue, "empty");
  const text = row.unknown
    ? say(catalogue, "format", { attribute: catalogue.modelLabel(row.shape), message: say(catalogue, "they_removed") })
    : say(catalogue, "now_stored", { value });
  return tag("div", withClass(theme.note, { "data-stored": "" }), escapeText(text));
}
