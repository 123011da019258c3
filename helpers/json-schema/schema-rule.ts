import { defineRule } from "../index.js";
import { accepts } from "./accepts.js";
import { isObject, type JsonSchema, several } from "./schema.js";

interface Options {
  readonly schema: JsonSchema;
  /** Given for a whole record: the properties for which a blank is null. For the others it is absence. */
  readonly nullable?: readonly string[];
  /** The properties that only some cases have. An unticked box or an empty list may stand for their absence, as may the id. */
  readonly optional?: readonly string[];
  /** The value is JSON as it was typed, in which a blank is meant. */
  readonly exact?: boolean;
}

export const SCHEMA_RULE = "jsonSchema";

/** A form has a value for every field, where a schema expects a blank one to be left out. */
function asJson(value: unknown, nullable: readonly string[] = []): unknown {
  if (Array.isArray(value)) return value.map((each) => asJson(each));
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, each]) => {
      if (each !== null && each !== "") return [[name, asJson(each)]];
      return nullable.includes(name) ? [[name, null]] : [];
    }),
  );
}

/** Of branches that all fail, the one that declares most of what was filled in. */
function nearest(branches: readonly unknown[], record: JsonSchema): unknown[] {
  const filledIn = (part: unknown): number =>
    isObject(part)
      ? Object.keys(part.properties ?? {}).filter((name) => record[name]).length +
        several(part.allOf).reduce((sum: number, each) => sum + filledIn(each), 0)
      : 0;
  const [first, second] = branches.toSorted((a, b) => filledIn(b) - filledIn(a));
  return filledIn(first) > filledIn(second) && !branches.some((each) => accepts(each, record)) ? [first] : [];
}

function withoutUnused(record: JsonSchema, optional: readonly string[]): JsonSchema {
  const isUnused = (value: unknown): boolean =>
    value === null || value === false || (Array.isArray(value) && !value.length);
  return Object.fromEntries(
    Object.entries(record).filter(([name, value]) => !optional.includes(name) || !(name === "id" || isUnused(value))),
  );
}

/** The fields at fault and their messages' keys, as far as the schema points at any. */
function blame(schema: unknown, record: JsonSchema): [field: string, message: string][] {
  if (!isObject(schema)) return [];
  const needed = Object.entries(schema.dependentRequired ?? {}).flatMap(([name, more]) => (name in record ? more : []));
  const missing = [...several(schema.required), ...needed].filter((name) => !(name in record));
  const wrong = Object.entries(schema.properties ?? {})
    .filter(([name, part]) => name in record && !accepts(part, record[name]))
    .map(([name]) => name);
  const unions = [schema.anyOf, schema.oneOf].flatMap((union) => nearest(several(union), record));
  const branch = schema.if === undefined ? [] : [accepts(schema.if, record) ? schema.then : schema.else];
  return [
    ...[...missing, ...wrong].map((name): [string, string] => [name, record[name] == null ? "blank" : "invalid"]),
    ...[...branch, ...unions, ...several(schema.allOf)].flatMap((part) => blame(part, record)),
  ];
}

/** Holds keywords that no built-in rule matches. It is declared as data, so `toJsonSchema` can write them back. */
export const schemaRule = defineRule<unknown, Options>(
  SCHEMA_RULE,
  (value, { options: { schema, nullable, optional, exact }, shape }) => {
    const idField = nullable && shape.fields.find(({ isId }) => isId)?.name;
    const json = exact ? value : asJson(idField ? { ...(value as JsonSchema), [idField]: null } : value, nullable);
    if (accepts(schema, json)) return true;
    // A condition is decided on the whole record, or leaving a property out would get round it.
    const { if: test, ...rest } = schema;
    const asked = test !== undefined && Object.keys(rest).join() === "then" ? rest.then : schema;
    if (optional && (asked !== schema || test === undefined)) {
      if (accepts(asked, withoutUnused(json as JsonSchema, optional))) return true;
    }
    const faults = nullable ? blame(schema, json as JsonSchema) : [];
    return faults.length ? Object.fromEntries(faults) : false;
  },
  { codes: ["blank"] },
);
