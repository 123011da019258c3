import { isUpload } from "../../../model/types/files.js";

/** Nested data under Rails' bracketed names. An empty list posts a blank, so that it is told from an absent one. */
export function flatten(value: unknown, name = ""): [string, string | File][] {
  if (value === undefined) return [];
  if (Array.isArray(value)) return (value.length ? value : [""]).flatMap((each) => flatten(each, `${name}[]`));
  if (isUpload(value)) return [[name, value]];
  if (value instanceof Date) return [[name, value.toISOString()]];
  if (value === null || typeof value !== "object") return [[name, String(value ?? "")]];
  return Object.entries(value).flatMap(([key, each]) => flatten(each, name ? `${name}[${key}]` : key));
}
