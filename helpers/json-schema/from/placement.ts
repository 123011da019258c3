/** Decides what each property of an object becomes, given the cases that speak of it. */
import { defined, isObject, type JsonSchema } from "../schema.js";
import { takeChoices } from "./choices.js";
import { inlined } from "./inline.js";
import { Keywords } from "./keywords.js";
import { outermost, type Part, saysNothing, type When, whenAny } from "./parts.js";
import type { Located, Source } from "./source.js";

export interface Placement {
  /** What the member is made from. Undefined if the cases disagree on that. */
  readonly schemas: readonly Located[] | undefined;
  readonly when?: When;
  /** It is required whenever it is shown. */
  readonly required: boolean;
  /** It is shown in some case that does not declare it, in which a default would make it present. */
  readonly isSpare: boolean;
  /** The parts whose schema for the property the member checks by itself. */
  readonly covered: readonly Part[];
}

/** A text that two lists of schemas share if they allow the same values. */
function fingerprint(source: Source, schemas: readonly Located[]): string {
  const said = new Keywords(source, schemas);
  const rest = said.rest().map(({ keyword, value }) => [keyword, inlined(source, { [keyword]: value }) ?? value]);
  return JSON.stringify([said.nullable, said.blankable, rest.map((each) => JSON.stringify(each)).sort()]);
}

/** What the schemas of several cases have in common. Undefined if no one control could hold them all. */
function widened(source: Source, cases: readonly (readonly Located[])[], depth = 0): JsonSchema | undefined {
  const read = cases.map((schemas) => new Keywords(source, schemas));
  const agreed = (of: (each: Keywords) => unknown): unknown[] => [...new Set(read.map(of))];
  const types = agreed((each) => each.types().join())
    .sort()
    .join();
  const type = types === "integer,number" ? "number" : types;
  const formats = agreed((each) => each.peek("format")[0]?.value);
  const [format, otherFormat] = formats;
  const [isSecret, otherSecrecy] = agreed((each) => each.peek("writeOnly").some(({ value }) => value));
  if (otherSecrecy !== undefined || (type === "string" && formats.length > 1)) return undefined;
  const shared = {
    type,
    nullable: read.some(({ nullable }) => nullable),
    format: otherFormat === undefined ? format : undefined,
    writeOnly: isSecret || undefined,
  };
  const inside = (keyword: string, pick = (value: unknown): unknown => value): Located[][] =>
    read.map((each) => each.peek(keyword).map(({ value, path }) => ({ schema: pick(value), path })));
  if (type === "array") {
    const items = depth ? undefined : widened(source, inside("items"), 1);
    return items && { ...shared, items };
  }
  // The row gets the fields of every case, and the rule for each case checks its own.
  if (type === "object")
    return { ...shared, anyOf: cases.map((each) => ({ allOf: each.map(({ schema }) => schema) })) };
  if (!/^(string|integer|number|boolean)$/.test(type)) return undefined;
  const choices = read.map(takeChoices);
  const values = choices.includes(undefined) ? undefined : [...new Set(choices.flat().map((each) => each?.value))];
  return defined({ ...shared, enum: values });
}

function placeInCases(source: Source, name: string, homes: readonly Part[]): Pick<Placement, "schemas" | "covered"> {
  const cases = homes.map((part) => part.schemasOf(name));
  const [first = []] = cases;
  if (cases.length === 1 || new Set(cases.map((each) => fingerprint(source, each))).size === 1) {
    return { schemas: first, covered: homes };
  }
  const schema = widened(source, cases);
  return { schemas: schema && [{ schema, path: first[0]?.path as string }], covered: [] };
}

/** `parts` has first the one that holds always. */
export function placementOf(name: string, parts: readonly Part[]): Placement {
  const root = parts[0] as Part;
  const declaring = parts.filter((part) => part.schemasOf(name).length);
  // A case within one that declares the property only narrows it.
  const homes = declaring.filter(({ parent }) => !parent?.lineage.some((above) => declaring.includes(above)));
  const isAlways = !homes.length || homes[0] === root;
  const forbidding = isAlways ? parts.find((part) => part.parent === root && part.forbidden.includes(name)) : undefined;
  const allowing = forbidding?.siblings.filter((part) => !part.forbidden.includes(name)) ?? (isAlways ? [root] : homes);
  const exact = root.required.includes(name) ? undefined : whenAny(allowing);
  const when = exact && Object.keys(exact).length && !Object.hasOwn(exact, name) ? exact : undefined;
  const isExact = !!exact && (!!when || !Object.keys(exact).length);
  const requiring = outermost(parts.filter((part) => part.required.includes(name)));
  const isRequiredIn = (part: Part): boolean => part.lineage.some((above) => requiring.includes(above));
  const notes = (root.properties.get(name) ?? []).filter(({ schema }) => isObject(schema) && saysNothing(schema));
  const own = isAlways
    ? {
        schemas: root.properties.get(name) ?? parts.flatMap((part) => part.properties.get(name) ?? []),
        covered: [root],
      }
    : placeInCases(root.keywords.source, name, homes);
  return {
    ...own,
    schemas: own.schemas && (isAlways ? own.schemas : [...notes, ...own.schemas]),
    when,
    required: requiring.includes(root) || (isExact && allowing.every(isRequiredIn)),
    isSpare: !isAlways && !isExact,
  };
}

/** A `when` as one would write it: a lone value without its list, and a boolean as itself. */
export function whenOption(when: When | undefined): JsonSchema | undefined {
  const shortest = (wanted: When[string]): unknown => {
    if (typeof wanted === "boolean") return wanted;
    if (wanted.length === 2 && wanted[0] === false && wanted[1] === null) return false;
    return wanted.length === 1 && wanted[0] !== false ? wanted[0] : wanted;
  };
  return when && Object.fromEntries(Object.entries(when).map(([name, wanted]) => [name, shortest(wanted)]));
}
