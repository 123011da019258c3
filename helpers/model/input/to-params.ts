import { isUpload } from "../types/files.js";
import { type Limits, withLimits } from "./limits.js";
import { type Params, ParamsBuilder, toPlain } from "./params.js";
import { malformed, overLimit, quote } from "./request-error.js";

/** What `parse` reads: a urlencoded string, `URLSearchParams`, `FormData` or an object. */
export type Input = string | object;

/** What `parseParams` gives under a name. */
export type Param = string | number | boolean | null | File | Param[] | { [name: string]: Param };

function decode(text: string): string {
  const spaced = text.includes("+") ? text.replaceAll("+", " ") : text;
  try {
    return spaced.includes("%") ? decodeURIComponent(spaced) : spaced;
  } catch {
    throw malformed(`${quote(text)} is not percent-encoded UTF-8`);
  }
}

/** `URLSearchParams` would turn bad encoding into U+FFFD without a word, and read past the field limit. */
function fromQuery(query: string, limits: Limits): Params {
  if (query.length > limits.bytes) throw overLimit("bytes", limits);
  const builder = new ParamsBuilder(limits);
  for (let start = 0; start < query.length; ) {
    const next = query.indexOf("&", start);
    const pair = query.slice(start, next < 0 ? undefined : next);
    const equals = pair.indexOf("=");
    if (equals >= 0) builder.add(decode(pair.slice(0, equals)), decode(pair.slice(equals + 1)));
    else if (pair) builder.add(decode(pair), null);
    start += pair.length + 1;
  }
  return builder.params;
}

export function fromEntries(entries: Iterable<readonly [string, unknown]>, limits: Limits): Params {
  const builder = new ParamsBuilder(limits);
  let bytes = 0;
  for (const [name, value] of entries) {
    bytes += name.length + (typeof value === "string" ? value.length : 0);
    if (bytes > limits.bytes) throw overLimit("bytes", limits);
    builder.add(name, value);
  }
  return builder.params;
}

function fromObject(root: object, limits: Limits): Params {
  let fields = 0;
  const convert = (node: unknown, depth: number): unknown => {
    if (depth > limits.depth + 1) throw overLimit("depth", limits);
    if (node === null || typeof node !== "object" || node instanceof Date || isUpload(node)) {
      if (++fields > limits.fields) throw overLimit("fields", limits);
      return node;
    }
    if (Array.isArray(node)) return Object.values(node).map((each) => convert(each, depth + 1));
    const map: Params = new Map();
    for (const [key, value] of Object.entries(node)) if (value !== undefined) map.set(key, convert(value, depth + 1));
    return map;
  };
  const params = convert(root, 0);
  if (params instanceof Map) return params;
  throw malformed("the body must be an object");
}

export function toParams(input: unknown, limits: Limits): Params {
  if (typeof input === "string") return fromQuery(input, limits);
  if (input instanceof Map) return input;
  if (input === null || typeof input !== "object") throw malformed("the body must be form data or an object");
  if (Array.isArray(input) || !(Symbol.iterator in input)) return fromObject(input, limits);
  return fromEntries(input as Iterable<[string, unknown]>, limits);
}

/**
 * Reads a query string or form body as Rack does. It throws a `RequestError` if that is malformed or over a limit.
 * @example
 * parseParams("trip[stops][]=Oban&trip[stops][]=Mull"); // { trip: { stops: ["Oban", "Mull"] } }
 */
export function parseParams(query: Input, limits?: Partial<Limits>): Record<string, Param> {
  return toPlain(toParams(query, withLimits(limits))) as Record<string, Param>;
}
