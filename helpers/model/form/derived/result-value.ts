import { type Field, toArray } from "../../shape.js";
import { CANONICAL, castJson, elementOf, load } from "../../types/cast.js";
import { typeOf } from "../../types/type.js";

/** Arithmetic on a blank gives NaN, and that on fractions gives digits that a decimal has no room for. */
function fitted(field: Field, value: unknown): unknown {
  if (typeof value !== "number") return value === "NaN" && typeOf(field).number ? null : value;
  if (!Number.isFinite(value)) return null;
  if (typeOf(field).number !== "exact") return value;
  if (field.scale !== undefined) return value.toFixed(field.scale);
  return Number.isInteger(value) ? value : Number(value.toPrecision(15));
}

/** What `compute` or `normalize` gave, as the field's value, or the problem that keeps it from being one. */
export function resultValue(field: Field, result: unknown): unknown {
  const value = field.list ? toArray(result).map((each) => fitted(elementOf(field), each)) : fitted(field, result);
  return value == null || !typeOf(field).literal ? load(field, value) : castJson(field, value, CANONICAL);
}
