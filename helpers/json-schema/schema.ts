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

/** Keywords that say nothing of what is valid. */
export function isAnnotation(keyword: string): boolean {
  return (
    /^(x-.*|\$(schema|id|comment|anchor|defs)|id|definitions)$/.test(keyword) ||
    ["title", "description", "example", "examples", "deprecated", "externalDocs", "xml"].includes(keyword)
  );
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
