import { type Field, type ServerShape, type Shape, shapesOf } from "./shape.js";

/** A copy of a model and of those below it, with what `change` gives in the place of each field. */
export function copyModel<Model extends Shape>(model: Model, change: (field: Field) => Field | []): Model {
  const copies = new Map(shapesOf(model).map((shape) => [shape, { ...(shape as ServerShape) }]));
  for (const [{ fields, associations }, copy] of copies) {
    copy.fields = fields.flatMap(change);
    copy.associations = associations.map((each) => ({ ...each, model: copies.get(each.model) as Shape }));
    const kept = new Set([...copy.fields, ...associations].map(({ name }) => name));
    copy.names = copy.names.filter((name) => kept.has(name));
  }
  return copies.get(model) as Shape as Model;
}
