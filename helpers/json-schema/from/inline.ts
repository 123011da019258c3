import { canJudge, SUBSCHEMAS, SUBSCHEMAS_BY_NAME } from "../accepts.js";
import { FOR_FIELDS, isAnnotation, isObject, type JsonSchema, several } from "../schema.js";
import type { Source } from "./source.js";

/** Shared parts are written out at each use, which can multiply them without bound. */
const MOST_PARTS = 5000;

/** OpenAPI 3.0 makes a limit exclusive with a flag beside it. */
function withOpenLimits(schema: JsonSchema): JsonSchema {
  const result = { ...schema };
  for (const [limit, flag] of [
    ["minimum", "exclusiveMinimum"],
    ["maximum", "exclusiveMaximum"],
  ] as const) {
    if (typeof schema[flag] === "boolean") result[flag] = schema[flag] ? schema[limit] : undefined;
  }
  return result;
}

/**
 * A schema as `accepts` can judge it: with its references written out, and without annotations. Undefined if it holds
 * itself or has a keyword that `accepts` lacks. `withoutFormats` is for a schema whose formats a field checks already.
 */
export function inlined(source: Source, schema: unknown, withoutFormats = false): JsonSchema | undefined {
  let [parts, failed] = [0, false];
  const write = (part: unknown, above: readonly unknown[]): unknown => {
    if (!isObject(part)) return part;
    failed ||= above.includes(part) || ++parts > MOST_PARTS;
    if (failed) return true;
    const within = (inner: unknown): unknown =>
      Array.isArray(inner) ? inner.map(within) : write(inner, [...above, part]);
    const { $ref, nullable, ...own } = withOpenLimits(part);
    const entries = Object.entries(own).flatMap(([keyword, value]): [string, unknown][] => {
      if (value === undefined || isAnnotation(keyword, value) || FOR_FIELDS.includes(keyword)) return [];
      if (keyword === "format" && withoutFormats) return [];
      if (SUBSCHEMAS.includes(keyword)) return [[keyword, within(value)]];
      if (!SUBSCHEMAS_BY_NAME.includes(keyword) || !isObject(value)) return [[keyword, value]];
      return [[keyword, Object.fromEntries(Object.entries(value).map(([name, each]) => [name, within(each)]))]];
    });
    const written = Object.fromEntries(entries);
    if ($ref !== undefined) {
      const target = source.resolve(String($ref));
      if (typeof target === "string") failed = true;
      else written.allOf = [...several(written.allOf), within(target.schema)];
    }
    return nullable === true ? { anyOf: [written, { type: "null" }] } : written;
  };
  const result = write(schema, []);
  if (failed || !canJudge(result)) return undefined;
  return isObject(result) ? result : result ? {} : { not: {} };
}
