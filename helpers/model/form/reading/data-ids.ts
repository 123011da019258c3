/**
 * An id that is data, as a JSON Schema can declare it. `id` names a row, so this one is held in a field of
 * another name, and `values` has it as `id` again.
 */
import { copyModel } from "../../copy-model.js";
import { lastText } from "../../input/envelope.js";
import type { Params } from "../../input/params.js";
import { perModel } from "../../per-model.js";
import type { Data, Shape } from "../../shape.js";
import type { Row } from "../row.js";

/** What was posted, with an `id` that names none of the stored rows moved to the field for it. */
export function withDataId(shape: Shape, posted: Params, stored: readonly Data[] | undefined, json: boolean): Params {
  const field = posted.has("id") && shape.fields.find(({ isId }) => isId);
  if (!field || stored?.some(({ id }) => String(id) === lastText(posted.get("id")))) return posted;
  // A page posts the id that a stored row had, so the row is gone if that names nothing.
  if (stored && (!json || posted.has(field.name))) return posted;
  const moved = new Map(posted);
  moved.delete("id");
  return moved.has(field.name) ? moved : moved.set(field.name, posted.get("id"));
}

/** Moves the value of the field for the id to `values.id`. */
export function listAsId(row: Row, name: string): void {
  const value = row.values[name];
  delete row.values[name];
  row.unlisted = { ...row.unlisted, [name]: value };
  if (value == null || value === "") delete row.values.id;
  else row.values.id = value;
}

/** A model as it is with a store, which gives the ids itself. */
export const withoutDataIds = perModel((shapes, model) =>
  shapes.some(({ fields }) => fields.some(({ isId }) => isId))
    ? copyModel(model, (field) => (field.isId ? [] : field))
    : model,
) as <Model extends Shape>(model: Model) => Model;
