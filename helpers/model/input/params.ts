import type { Limits } from "./limits.js";
import { malformed, overLimit, quote } from "./request-error.js";
import { Tally } from "./tally.js";

/** Posted names as a tree. Maps keep posted order, take any key and have no prototype to reach. */
export type Params = Map<string, unknown>;

/** `a[b][]` gives `a`, `b` and an empty segment. As in Rack 3, an unclosed bracket stays in the key. */
function segmentsOf(name: string, limits: Limits): string[] {
  let at = name.indexOf("[", 1);
  if (at < 0) return [name];
  const segments = [name.slice(0, at)];
  while (at < name.length) {
    if (segments.length > limits.depth) throw overLimit("depth", limits);
    const close = name[at] === "[" ? name.indexOf("]", at) : -1;
    segments.push(close < 0 ? name.slice(at) : name.slice(at + 1, close));
    at = close < 0 ? name.length : close + 1;
  }
  return segments;
}

function hasPath(node: unknown, segments: readonly string[], from: number): boolean {
  let current = node;
  for (const segment of segments.slice(from)) {
    if (!(current instanceof Map) || !current.has(segment)) return false;
    current = current.get(segment);
  }
  return true;
}

/** Builds the tree from names and values by Rack's rules, and counts them against the limits. */
export class ParamsBuilder {
  readonly params: Params = new Map();
  readonly tally: Tally;
  // A row's fields arrive together, so the next name usually ends in the same map.
  private lastPrefix = "";
  private lastMap: Params | undefined;

  constructor(private readonly limits: Limits) {
    this.tally = new Tally(limits);
  }

  add(name: string, value: unknown): void {
    const posted = this.tally.field(value);
    const { lastMap, lastPrefix } = this;
    const end = name.length - 1;
    if (
      lastMap &&
      end > lastPrefix.length &&
      name.startsWith(lastPrefix) &&
      name.indexOf("]", lastPrefix.length) === end
    ) {
      this.setLeaf(lastMap, name.slice(lastPrefix.length, end), posted, name);
    } else if (name) this.insert(name, posted);
  }

  private setLeaf(map: Params, key: string, value: unknown, name: string): void {
    const held = map.get(key);
    if (held instanceof Map || Array.isArray(held)) throw conflict(name);
    map.set(key, value);
  }

  private insert(name: string, value: unknown): void {
    const segments = segmentsOf(name, this.limits);
    const last = segments.length - 1;
    let node: Params | unknown[] = this.params;
    this.lastMap = undefined;
    for (let index = 0; index < last; index++) {
      const wantsArray = segments[index + 1] === "";
      let child: unknown = Array.isArray(node) ? node.at(-1) : node.get(segments[index] as string);
      const fits = wantsArray ? Array.isArray(child) : child instanceof Map;
      // In `stops[][town]`, a key that the last element already has starts the next element.
      if (Array.isArray(node) ? !fits || hasPath(child, segments, index + 1) : child == null) {
        this.tally.group();
        child = wantsArray ? [] : new Map();
        if (Array.isArray(node)) node.push(child);
        else node.set(segments[index] as string, child);
      } else if (!fits) throw conflict(name);
      node = child as Params | unknown[];
    }
    if (Array.isArray(node)) return void node.push(value);
    const key = segments[last] as string;
    this.setLeaf(node, key, value, name);
    const wellFormed = name === `${segments[0]}[${segments.slice(1).join("][")}]`;
    if (wellFormed && !segments.includes("")) {
      this.lastMap = node;
      this.lastPrefix = name.slice(0, -key.length - 1);
    }
  }
}

function conflict(name: string): Error {
  return malformed(`${quote(name)} treats one name both as a value and as a list or group`);
}

/** A list that was posted with indexes, or that a parser turned into an object once it grew long. */
export function asList(node: unknown): unknown {
  const indexed = node instanceof Map && node.size && [...node.keys()].every((key) => key && !/\D/.test(key));
  return indexed ? [...node.values()] : node;
}

/** The tree as plain objects. `__proto__` is left out, because code that merges the result would follow it. */
export function toPlain(node: unknown): unknown {
  if (Array.isArray(node)) return node.map(toPlain);
  if (!(node instanceof Map)) return node;
  return Object.fromEntries(
    [...node].filter(([key]) => key !== "__proto__").map(([key, value]) => [key, toPlain(value)]),
  );
}
