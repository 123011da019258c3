import { Problem } from "../problem.js";
import { type Context, type Data, type Field, toArray } from "../shape.js";
import { CANONICAL, castJson, elementOf, load } from "../types/cast.js";
import { typeOf } from "../types/type.js";
import { UsageError } from "../usage-error.js";
import type { Row } from "./row.js";

/** Arithmetic on a blank gives NaN, and that on fractions gives digits that a decimal has no room for. */
function fitted(field: Field, value: unknown): unknown {
  if (typeof value !== "number") return value === "NaN" && typeOf(field).number ? null : value;
  if (!Number.isFinite(value)) return null;
  return typeOf(field).number === "exact" && field.scale !== undefined ? value.toFixed(field.scale) : value;
}

/** A function's result as the field's value, or the problem that keeps it from being one. */
function typed(field: Field, result: unknown): unknown {
  const value = field.list ? toArray(result).map((each) => fitted(elementOf(field), each)) : fitted(field, result);
  return value == null || !typeOf(field).literal ? load(field, value) : castJson(field, value, CANONICAL);
}

function computeField(row: Row, field: Field, record: Data, context: Context): unknown {
  const fail = (cause: Problem | { thrown: unknown }): unknown => {
    row.uncomputed ??= new Map();
    row.uncomputed.set(field.name, cause);
    return load(field, null);
  };
  let result: unknown;
  try {
    result = field.compute?.(record, context);
  } catch (thrown) {
    return fail({ thrown });
  }
  if (result instanceof Promise) {
    result.catch(() => undefined);
    throw new UsageError(`The "compute" of ${row.shape.name}.${field.name} cannot be async. Put its data in context.`);
  }
  const value = typed(field, result);
  return value instanceof Problem ? fail(value) : value;
}

/** Sets a row's computed fields. One may read another, whatever their order. `keepsStored` fills only the blanks. */
export function computeFields(row: Row, context: Context, keepsStored: boolean): void {
  const isKept = ({ name, virtual }: Field): boolean =>
    keepsStored && row.persisted && !virtual && row.source?.[name] != null;
  const fields = row.shape.fields.filter((field) => field.compute && !row.hidden?.has(field.name) && !isKept(field));
  row.uncomputed = undefined;
  if (!fields.length) return;
  const record = { ...row.record };
  for (const field of fields) {
    const settle = (value: unknown): unknown => {
      Object.defineProperty(record, field.name, { value });
      return value;
    };
    const get = (): unknown => {
      // A function that comes back to its own field, as one that spreads the record does, finds a blank there.
      settle(load(field, null));
      return settle(computeField(row, field, record, context));
    };
    Object.defineProperty(record, field.name, { get });
  }
  for (const { name } of fields) row.values[name] = record[name];
}

/** A `compute` may fail on input that has errors. With none to explain it, the failure is the program's. */
export function throwComputeFailure(row: Row): void {
  for (const [name, cause] of row.uncomputed ?? []) if ("thrown" in cause && row.isActive(name)) throw cause.thrown;
  for (const rows of row.children?.values() ?? []) {
    for (const child of rows) if (!child.removed && !child.skipped) throwComputeFailure(child);
  }
}
