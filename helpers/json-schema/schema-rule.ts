import { defineRule } from "../index.js";
import { accepts } from "./accepts.js";
import { isObject, type JsonSchema, several } from "./schema.js";

interface Options {
  readonly schema: JsonSchema;
  /** Given for a whole record: the properties for which a blank is null. For the others it is absence. */
  readonly nullable?: readonly string[];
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

/** The fields at fault and their messages' keys, as far as the schema points at any. */
function blame(schema: unknown, record: JsonSchema): [field: string, message: string][] {
  if (!isObject(schema)) return [];
  const needed = Object.entries(schema.dependentRequired ?? {}).flatMap(([name, more]) => (name in record ? more : []));
  const missing = [...several(schema.required), ...needed].filter((name) => !(name in record));
  const wrong = Object.entries(schema.properties ?? {})
    .filter(([name, part]) => name in record && !accepts(part, record[name]))
    .map(([name]) => name);
  const branch = schema.if === undefined ? [] : [accepts(schema.if, record) ? schema.then : schema.else];
  return [
    ...[...missing, ...wrong].map((name): [string, string] => [name, record[name] == null ? "blank" : "invalid"]),
    ...[...branch, ...several(schema.allOf)].flatMap((part) => blame(part, record)),
  ];
}

/** Holds keywords that no built-in rule matches. It is declared as data, so `toJsonSchema` can write them back. */
export const schemaRule = defineRule<unknown, Options>(
  SCHEMA_RULE,
  (value, { options: { schema, nullable } }) => {
    const json = asJson(value, nullable);
    if (accepts(schema, json)) return true;
    const faults = nullable ? blame(schema, json as JsonSchema) : [];
    return faults.length ? Object.fromEntries(faults) : false;
  },
  { codes: ["blank"] },
);
