import { Problem } from "../../problem.js";
import type { Context, Data, Field, ServerShape } from "../../shape.js";
import { load } from "../../types/cast.js";
import { UsageError } from "../../usage-error.js";
import type { Row } from "../row.js";
import { computeUnlessForgotten } from "./forgotten.js";
import { resultValue } from "./result-value.js";

/**
 * Lets a function read, from the stored record, the members that `pick` or `omit` dropped. It gives a test of whether
 * one has been read that the record lacks.
 */
function addLeftOut({ shape, source }: Row, record: Data): () => boolean {
  let isLacking = false;
  for (const name of (shape as ServerShape).leftOut.filter((each) => !Object.hasOwn(record, each))) {
    const get = (): unknown => {
      isLacking ||= source?.[name] === undefined;
      return source?.[name];
    };
    Object.defineProperty(record, name, { get });
  }
  return () => isLacking;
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
  const value = resultValue(field, result);
  return value instanceof Problem ? fail(value) : value;
}

/** A stored value stays if it cannot be worked out without a member that is neither in the form nor in the record. */
function computeOrKeep(row: Row, field: Field, known: Data, context: Context): unknown {
  if (!(row.shape as ServerShape).leftOut.length) return computeField(row, field, known, context);
  const record: Data = {};
  for (const name of Object.keys(known))
    Object.defineProperty(record, name, { get: () => known[name], enumerable: true });
  const isLacking = addLeftOut(row, record);
  const value = computeField(row, field, record, context);
  if (!row.persisted || !isLacking()) return value;
  row.uncomputed?.delete(field.name);
  return row.stored?.[field.name];
}

/** Sets a row's computed fields. One may read another, whatever their order. `keepsStored` fills only the blanks. */
export function computeFields(row: Row, context: Context, keepsStored: boolean): void {
  const isKept = ({ name, virtual }: Field): boolean =>
    keepsStored && row.persisted && !virtual && row.source?.[name] != null;
  const fields = row.shape.fields.filter((field) => field.compute && !row.hidden?.has(field.name) && !isKept(field));
  row.uncomputed = undefined;
  if (!fields.length) return;
  const known = { ...row.record };
  for (const field of fields) {
    const settle = (value: unknown): unknown => {
      Object.defineProperty(known, field.name, { value });
      return value;
    };
    const get = (): unknown => {
      // A function that comes back to its own field, as one that spreads the record does, finds a blank there.
      settle(load(field, null));
      return settle(
        computeUnlessForgotten(row, field, known, context, (record) => computeOrKeep(row, field, record, context)),
      );
    };
    Object.defineProperty(known, field.name, { get });
  }
  for (const { name } of fields) row.values[name] = known[name];
}

/** A `compute` may fail on input that has errors. With none to explain it, the failure is the program's. */
export function throwComputeFailure(row: Row): void {
  for (const [name, cause] of row.uncomputed ?? []) if ("thrown" in cause && row.isActive(name)) throw cause.thrown;
  for (const name of row.children?.keys() ?? []) for (const child of row.live(name)) throwComputeFailure(child);
}
