/**
 * A JSON Schema, by its keywords.
 * @example
 * const slug: JsonSchema = { type: "string", pattern: "^[a-z-]+$" };
 */
export type JsonSchema = Record<string, unknown>;

export function isObject(value: unknown): value is JsonSchema {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function several<T>(value: T | readonly T[] | undefined): readonly T[] {
  return value === undefined ? [] : Array.isArray(value) ? value : [value as T];
}

export function jsonType(value: unknown): string {
  if (value === null) return "null";
  return Array.isArray(value) ? "array" : Number.isInteger(value) ? "integer" : typeof value;
}

export function hasType(value: unknown, type: unknown): boolean {
  return type === jsonType(value) || (type === "number" && typeof value === "number");
}

/** The keywords that decide what is valid, or what field a value gets. */
const KEYWORDS = new Set(
  [
    "$ref $dynamicRef $recursiveRef type enum const not allOf anyOf oneOf if then else",
    "minLength maxLength pattern format minimum maximum exclusiveMinimum exclusiveMaximum multipleOf",
    "items prefixItems additionalItems unevaluatedItems minItems maxItems uniqueItems contains minContains maxContains",
    "properties patternProperties additionalProperties unevaluatedProperties propertyNames minProperties maxProperties",
    "required dependentRequired dependentSchemas dependencies nullable default readOnly writeOnly",
  ].flatMap((line) => line.split(" ")),
);

/** The keywords that concern how a value is entered or sent, and not whether it is valid. */
export const FOR_FIELDS = ["default", "readOnly", "writeOnly"];

/** The formats that give a field its type or a rule. */
const FORMATS = new Set(
  "date time date-time decimal password binary email idn-email uri url iri uuid ipv4 hostname byte int32".split(" "),
);

const lettersOf = (word: string): string => [...word].sort().join("");

/** A keyword with its letters swapped is a mistake, and passing over it would lose a rule. */
const MISSPELLINGS = new Set([...KEYWORDS].filter(({ length }) => length > 5).map(lettersOf));

/** Whether a keyword says nothing of what is valid. By the specification, that goes for every unknown one. */
export function isAnnotation(keyword: string, value?: unknown): boolean {
  if (keyword === "format") return !FORMATS.has(value as string);
  return !KEYWORDS.has(keyword) && !MISSPELLINGS.has(lettersOf(keyword));
}

export function defined(keywords: JsonSchema): JsonSchema {
  return Object.fromEntries(Object.entries(keywords).filter(([, value]) => value !== undefined));
}

/** One schema that asks for all of the parts. Only a part whose keywords are taken already goes under `allOf`. */
export function allOf(parts: readonly JsonSchema[]): JsonSchema {
  const merged: JsonSchema = {};
  const apart: JsonSchema[] = [];
  for (const { allOf: nested = [], ...part } of parts) {
    if (Object.keys(part).some((keyword) => keyword in merged)) apart.push(part);
    else Object.assign(merged, part);
    apart.push(...(nested as JsonSchema[]));
  }
  return apart.length ? { ...merged, allOf: apart } : merged;
}

export function anyOf(parts: readonly JsonSchema[]): JsonSchema {
  return parts.length > 1 ? { anyOf: parts } : (parts[0] ?? { not: {} });
}

export function unusedName(name: string, used: Iterable<string>): string {
  const taken = new Set(used);
  let unused = name;
  for (let count = 2; taken.has(unused); count++) unused = `${name}_${count}`;
  return unused;
}
