/**
 * An id that is data, as a JSON Schema can declare it. `id` names a row, so a visitor types this one into a field of
 * another name, and `values` has it as `id` again.
 */
import { copyModel } from "../../copy-model.js";
import { lastText } from "../../input/envelope.js";
import type { Params } from "../../input/params.js";
import { perModel } from "../../per-model.js";
import type { Data, Field, Shape } from "../../shape.js";
import type { Row } from "../row.js";

/** What was posted, with an `id` that names none of the stored rows moved to the field for it. */
export function withTypedId(shape: Shape, posted: Params, stored: readonly Data[] | undefined, json: boolean): Params {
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

const forStore = perModel((shapes, model) => {
  const ids = shapes.flatMap(({ fields }) => fields.filter(({ isId }) => isId));
  return { ids, model: ids.length ? copyModel(model, (field) => (field.isId ? [] : field)) : model };
});

/** A model as it is with a store, which gives the ids itself. */
export function withoutTypedIds<Model extends Shape>(model: Model): Model {
  return forStore(model).model as Model;
}

/** Derived models share their fields, so they follow the model that a store was made for. */
const givenByStore = new WeakSet<Field>();

/** Notes that a model has a store. A hand-written route may make and read its forms without naming that. */
export function leaveIdsToStore(model: Shape): void {
  for (const field of forStore(model).ids) givenByStore.add(field);
}

/** The model that a form is read against. */
export function withIdsFor<Model extends Shape>(model: Model, store?: object): Model {
  return store || forStore(model).ids.some((field) => givenByStore.has(field)) ? withoutTypedIds(model) : model;
}
