import { isUpload } from "../types/files.js";
import { UsageError } from "../usage-error.js";
import { type Limits, withLimits } from "./limits.js";
import { type Params, ParamsBuilder, toPlain } from "./params.js";
import { malformed, mergedRows, overLimit, quote } from "./request-error.js";
import { Tally } from "./tally.js";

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

interface Pairs {
  readonly text: string;
  readonly between: string;
  readonly equals: string;
  readonly read: (part: string) => string;
}

/** Decoding a whole body at once is quicker, and is safe while two unused control characters stand for its separators. */
function pairsOf(query: string): Pairs {
  const [between, equals] = ["\x01", "\x02"];
  if (![between, equals, "%01", "%02"].some((each) => query.includes(each))) {
    try {
      const text = decodeURIComponent(query.replace(/\+/g, " ").replace(/&/g, between).replace(/=/g, equals));
      // Only the first sign in a pair separates, and any other is part of the value.
      return { text, between, equals, read: (part) => (part.includes(equals) ? part.replaceAll(equals, "=") : part) };
    } catch {
      // Part by part, the error can name the one that is wrong.
    }
  }
  return { text: query, between: "&", equals: "=", read: decode };
}

/** `URLSearchParams` would turn bad encoding into U+FFFD without a word, and read past the field limit. */
function fromQuery(query: string, limits: Limits): Params {
  const builder = new ParamsBuilder(limits);
  builder.tally.text(query);
  const { text, between, equals, read } = pairsOf(query);
  for (let start = 0; start < text.length; ) {
    const next = text.indexOf(between, start);
    const pair = text.slice(start, next < 0 ? undefined : next);
    const at = pair.indexOf(equals);
    if (at >= 0) builder.add(read(pair.slice(0, at)), read(pair.slice(at + 1)));
    else if (pair) builder.add(read(pair), null);
    start += pair.length + 1;
  }
  return builder.params;
}

export function fromEntries(entries: Iterable<readonly [string, unknown]>, limits: Limits): Params {
  const builder = new ParamsBuilder(limits);
  for (const [name, value] of entries) {
    builder.tally.text(name);
    builder.tally.text(value);
    builder.add(name, value);
  }
  return builder.params;
}

function isGroup(node: unknown): node is object {
  return typeof node === "object" && node !== null && !(node instanceof Date) && !isUpload(node);
}

function fromObject(root: object, limits: Limits): Params {
  const tally = new Tally(limits);
  const convert = (node: unknown, depth: number): unknown => {
    if (depth > limits.depth + 1) throw overLimit("depth", limits);
    if (!isGroup(node)) {
      tally.text(node);
      return tally.field(node);
    }
    tally.group();
    if (Array.isArray(node)) return Object.values(node).map((each) => convert(each, depth + 1));
    const map: Params = new Map();
    for (const [key, value] of Object.entries(node)) {
      tally.text(key);
      if (value !== undefined) map.set(key, convert(value, depth + 1));
    }
    return map;
  };
  return convert(root, 0) as Params;
}

/** Whether input is a tree of values. A parser that does not read brackets leaves controls' names as they were. */
export function isTree(input: unknown): boolean {
  if (!isGroup(input) || Symbol.iterator in input) return false;
  const nests = Object.values(input).some((value) => isGroup(value) && !Array.isArray(value));
  return nests || !Object.keys(input).some((name) => name.includes("["));
}

/** A parser that gathers each name's values has lost which of them were neighbours, and so which row each is in. */
function checkRowsApart(flat: object): void {
  const seen = new Map<string, boolean>();
  for (const [name, sent] of Object.entries(flat)) {
    const at = name.indexOf("[][");
    if (at < 0) continue;
    const rows = name.slice(0, at);
    const several = Array.isArray(sent) && sent.length > 1 && !name.endsWith("[]");
    if (seen.has(rows) && (several || seen.get(rows))) throw mergedRows(rows);
    seen.set(rows, several);
  }
}

function* repeated(flat: object): Iterable<[string, unknown]> {
  checkRowsApart(flat);
  for (const [name, sent] of Object.entries(flat)) for (const value of [sent].flat()) yield [name, value];
}

export function toParams(input: unknown, limits: Limits): Params {
  if (typeof input === "string") return fromQuery(input, limits);
  if (input instanceof Map) return input;
  if (input instanceof Promise) throw new UsageError("The input to parse is a promise. Add await.");
  if (ArrayBuffer.isView(input)) throw new UsageError("The input to parse is bytes. Pass String(buffer).");
  if (!isGroup(input) || Array.isArray(input)) throw malformed("the body must be form data or an object");
  if (isTree(input)) return fromObject(input, limits);
  return fromEntries(Symbol.iterator in input ? (input as FormData) : repeated(input), limits);
}

/**
 * Reads a query string or form body as Rack does. It throws a `RequestError` if that is malformed or over a limit.
 * @example
 * parseParams("trip[stops][]=Oban&trip[stops][]=Mull"); // { trip: { stops: ["Oban", "Mull"] } }
 */
export function parseParams(query: Input, limits?: Partial<Limits>): Record<string, Param> {
  return toPlain(toParams(query, withLimits(limits))) as Record<string, Param>;
}
