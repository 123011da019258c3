import { Problem } from "../../problem.js";
import type { Context, Field } from "../../shape.js";
import { same } from "../../types/cast.js";
import { UsageError } from "../../usage-error.js";
import { resultValue } from "./result-value.js";

/** What `normalize` makes of a value that was read from input. `stored` is undefined in a new row. */
export function normalized(field: Field, value: unknown, stored: unknown, context: Context): unknown {
  if (value == null || value instanceof Problem || (stored !== undefined && same(field, value, stored))) return value;
  const result = field.normalize?.(value, context);
  if (!(result instanceof Promise)) return resultValue(field, result);
  result.catch(() => undefined);
  throw new UsageError(`The "normalize" of ${field.name} cannot be async.`);
}
