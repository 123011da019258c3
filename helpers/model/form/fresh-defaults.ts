/** A page that starts another record asks for the values of the defaults that are functions. */
import { describeDefaults } from "../describe/describe.js";
import type { Defaulted } from "../description.js";
import { malformed } from "../input/request-error.js";
import { type Data, type Field, type Shape, shapesOf, toArray } from "../shape.js";
import type { FormState } from "./form-state.js";

function isFunction(field: Field): boolean {
  return typeof field.default === "function";
}

function defaultedIn({ fields, associations }: Shape, record: Data): Defaulted {
  return Object.fromEntries([
    ...fields.filter((field) => isFunction(field) && record[field.name] === undefined).map(({ name }) => [name, true]),
    ...associations.map(({ name, model }) => [
      name,
      toArray<Data>(record[name] as Data).map((row) => defaultedIn(model, Object(row))),
    ]),
  ]);
}

export function hasFunctionDefaults(root: Shape): boolean {
  return shapesOf(root).some(({ fields }) => fields.some(isFunction));
}

/** The fields of a new record's form that the route gave no value, and a function did. */
export function defaultedFields({ model, record }: FormState): Defaulted {
  return defaultedIn(model, (record ?? {}) as Data);
}

/** The question has the index of a described model for each row that needs defaults, with spaces between them. */
export function answerDefaults({ model, context, locale, reading }: FormState, question: string): Data[] {
  const shapes = shapesOf(model);
  return question.split(" ", reading.limits.rows + shapes.length + 1).flatMap((index) => {
    const shape = shapes[Number(index)];
    if (!shape) throw malformed("_ask must name models by their indexes");
    return describeDefaults({ ...shape, associations: [] }, context, locale);
  });
}
