import { compile } from "./patterns.js";
import { hasType, isAnnotation, isObject, type JsonSchema, several } from "./schema.js";

type Test = (argument: never, value: never, schema: JsonSchema) => boolean;

function jsonText(value: unknown): string {
  return JSON.stringify(value, (_, each) =>
    isObject(each) ? Object.fromEntries(Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1))) : each,
  );
}

/** In binary, 0.07 / 0.01 is not quite 7. */
function isMultiple(step: number, value: number): boolean {
  return Number.isInteger(step) ? value % step === 0 : Number.isInteger(+(value / step).toPrecision(15));
}

/** Each keyword's test, under the type of value that it concerns. */
const TESTS: Readonly<Record<string, Readonly<Record<string, Test>>>> = {
  any: {
    type: (types: string[], value) => several(types).some((type) => hasType(value, type)),
    const: (only, value) => jsonText(only) === jsonText(value),
    enum: (list: unknown[], value) => list.map(jsonText).includes(jsonText(value)),
    not: (part, value) => !accepts(part, value),
    allOf: (parts: unknown[], value) => parts.every((part) => accepts(part, value)),
    anyOf: (parts: unknown[], value) => parts.some((part) => accepts(part, value)),
    oneOf: (parts: unknown[], value) => parts.filter((part) => accepts(part, value)).length === 1,
    if: (test, value, schema) => accepts(accepts(test, value) ? schema.then : schema.else, value),
  },
  string: {
    minLength: (least: number, text: string) => [...text].length >= least,
    maxLength: (most: number, text: string) => [...text].length <= most,
    pattern: (pattern, text) => !!compile(pattern)?.test(text),
  },
  number: {
    minimum: (limit, value) => value >= limit,
    maximum: (limit, value) => value <= limit,
    exclusiveMinimum: (limit, value) => value > limit,
    exclusiveMaximum: (limit, value) => value < limit,
    multipleOf: isMultiple,
  },
  array: {
    minItems: (least: number, items: unknown[]) => items.length >= least,
    maxItems: (most: number, items: unknown[]) => items.length <= most,
    uniqueItems: (unique, items: unknown[]) => !unique || new Set(items.map(jsonText)).size === items.length,
    prefixItems: (parts: unknown[], items: unknown[]) => items.every((item, at) => accepts(parts[at], item)),
    items: (part, items: unknown[], { prefixItems }) =>
      items.slice(several(prefixItems).length).every((item) => accepts(part, item)),
    contains(part, items: unknown[], { minContains = 1, maxContains = items.length }) {
      const count = items.filter((item) => accepts(part, item)).length;
      return count >= (minContains as number) && count <= (maxContains as number);
    },
  },
  object: {
    required: (names: string[], record) => names.every((name) => Object.hasOwn(record, name)),
    properties: (parts: JsonSchema, record) =>
      Object.entries(parts).every(([name, part]) => !Object.hasOwn(record, name) || accepts(part, record[name])),
    patternProperties: (parts: JsonSchema, record: JsonSchema) =>
      Object.entries(parts).every(([pattern, part]) =>
        Object.entries(record).every(([name, value]) => !compile(pattern)?.test(name) || accepts(part, value)),
      ),
    additionalProperties(part, record: JsonSchema, { properties = {}, patternProperties = {} }) {
      const patterns = Object.keys(patternProperties as object).map((pattern) => compile(pattern));
      const isNamed = (name: string): boolean =>
        Object.hasOwn(properties as object, name) || patterns.some((pattern) => pattern?.test(name));
      return Object.entries(record).every(([name, value]) => isNamed(name) || accepts(part, value));
    },
    propertyNames: (part, record) => Object.keys(record).every((name) => accepts(part, name)),
    minProperties: (least: number, record) => Object.keys(record).length >= least,
    maxProperties: (most: number, record) => Object.keys(record).length <= most,
    dependentRequired: (needs: JsonSchema, record) =>
      Object.entries(needs).every(([name, required]) => !Object.hasOwn(record, name) || accepts({ required }, record)),
  },
};

/** Whether a value meets a schema. It passes over the keywords that `canJudge` refuses. */
export function accepts(schema: unknown, value: unknown): boolean {
  if (!isObject(schema)) return schema !== false;
  return Object.entries(TESTS).every(
    ([type, tests]) =>
      (type !== "any" && !hasType(value, type)) ||
      Object.entries(tests).every(
        ([keyword, test]) => schema[keyword] === undefined || test(schema[keyword] as never, value as never, schema),
      ),
  );
}

const KNOWN = [...Object.values(TESTS).flatMap(Object.keys), "then", "else", "minContains", "maxContains"];

/** The keywords whose subschemas speak of the same value. */
export const LOGIC = ["not", "allOf", "anyOf", "oneOf", "if", "then", "else"];

/** The keywords that hold a schema or a list of them, and those that hold schemas by name. */
export const SUBSCHEMAS = [...LOGIC, "items", "prefixItems", "contains", "additionalProperties", "propertyNames"];
export const SUBSCHEMAS_BY_NAME = ["properties", "patternProperties"];

/** Whether `accepts` knows every keyword of a schema, at any depth. */
export function canJudge(schema: unknown, above: readonly unknown[] = []): boolean {
  if (!isObject(schema) || above.includes(schema)) return typeof schema === "boolean";
  const within = (part: unknown): boolean => canJudge(part, [...above, schema]);
  return Object.entries(schema).every(([keyword, argument]) => {
    const isList = /Of$|^prefixItems$/.test(keyword);
    if (SUBSCHEMAS.includes(keyword)) return Array.isArray(argument) === isList && several(argument).every(within);
    if (keyword === "patternProperties" && !Object.keys(argument ?? {}).every((each) => compile(each))) return false;
    if (SUBSCHEMAS_BY_NAME.includes(keyword)) return isObject(argument) && Object.values(argument).every(within);
    if (keyword === "required" || keyword === "enum") return Array.isArray(argument);
    if (keyword === "pattern") return !!compile(argument as string);
    if (keyword.startsWith("exclusiveM")) return typeof argument === "number";
    return KNOWN.includes(keyword) || isAnnotation(keyword, argument);
  });
}
