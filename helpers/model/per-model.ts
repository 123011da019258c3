import { type Association, type Shape, shapesOf } from "./shape.js";

/** An association's model, unless it is deferred and does not exist yet. Using it then is what throws. */
export function modelIfDefined(association: Association): Shape | undefined {
  try {
    return association.model;
  } catch {
    return undefined;
  }
}

/**
 * Works something out once for each model, from it and all the models below it. A form may be made while a deferred
 * one of those is still to be defined, and the answer is then not kept.
 */
export function perModel<T>(work: (shapes: readonly Shape[], root: Shape) => T): (root: Shape) => T {
  const answers = new WeakMap<Shape, T>();
  return (root) => {
    if (answers.has(root)) return answers.get(root) as T;
    let isWhole = true;
    const shapes = shapesOf(root, (association) => {
      const model = modelIfDefined(association);
      isWhole &&= !!model;
      return model;
    });
    const answer = work(shapes, root);
    if (isWhole) answers.set(root, answer);
    return answer;
  };
}
