import { FOR_FIELDS, isAnnotation, isObject, type JsonSchema, several } from "../schema.js";
import type { Keywords } from "./keywords.js";
import { below, type Located } from "./source.js";

/** A `when`: for each field, its values, or whether it is filled in. */
export type When = Readonly<Record<string, readonly unknown[] | boolean>>;

/** What an object's schema says of it always, or in one case: a branch of a union, a `then` or an `else`. */
export class Part {
  readonly properties = new Map<string, Located[]>();
  readonly required: string[];
  /** The properties that must be absent. */
  readonly forbidden: string[] = [];
  /** This case and the others that it is an alternative to. */
  siblings: readonly Part[] = [this];

  constructor(
    readonly keywords: Keywords,
    readonly parent?: Part,
    /** When the case holds. Undefined if a `when` cannot say that. */
    readonly when: When | undefined = parent ? undefined : {},
    /** The same as a schema, given that the parent's case holds. Undefined if one rule checks the whole union. */
    readonly guard?: JsonSchema,
  ) {
    const groups = keywords.peek<object>("properties");
    keywords.drop(groups);
    for (const { value, path } of groups) {
      for (const [name, schema] of Object.entries(value ?? {})) {
        if (schema === false) this.forbidden.push(name);
        this.declare(name, { schema, path: below(path, name) });
      }
    }
    this.required = keywords.peek<string[]>("required").flatMap(({ value }) => (Array.isArray(value) ? value : []));
    if (parent) this.forbidden.push(...keywords.peek("not").flatMap(({ value }) => excludedBy(value)));
    // Undeclared input is never read, which suits any schema that there may be for it.
    for (const keyword of ["additionalProperties", "unevaluatedProperties"]) keywords.take(keyword);
  }

  declare(name: string, located: Located): void {
    this.properties.set(name, [...(this.properties.get(name) ?? []), located]);
  }

  /** The schemas of a property that say something of its value. */
  schemasOf(name: string): Located[] {
    return (this.properties.get(name) ?? []).filter(({ schema }) => isObject(schema) && !saysNothing(schema));
  }

  /** This part and those that it is a case of, the outermost first. */
  get lineage(): Part[] {
    return [...(this.parent?.lineage ?? []), this];
  }
}

export function saysNothing(schema: JsonSchema): boolean {
  return Object.entries(schema).every(([key, value]) => isAnnotation(key, value) || FOR_FIELDS.includes(key));
}

/** The properties of which none may be present, if that is all that a `not` says. */
function excludedBy(schema: unknown): string[] {
  if (!isObject(schema) || Object.keys(schema).length !== 1) return [];
  if (Array.isArray(schema.anyOf)) return schema.anyOf.flatMap(excludedBy);
  const required = several(schema.required as string[]);
  return required.length === 1 ? [...required] : [];
}

/** One `when` for two that must both hold. */
export function both(first: When | undefined, second: When | undefined): When | undefined {
  if (!first || !second) return undefined;
  const all = { ...first };
  for (const [name, wanted] of Object.entries(second)) {
    const other = first[name];
    if (Array.isArray(other) && Array.isArray(wanted)) all[name] = wanted.filter((value) => other.includes(value));
    else if (other === undefined || other === wanted) all[name] = wanted;
    else {
      const [values, filled] = Array.isArray(other) ? [other, wanted] : [wanted, other];
      if (!Array.isArray(values)) return undefined;
      all[name] = values.filter((value) => filled === (value !== null && value !== "" && value !== false));
    }
  }
  return all;
}

/** The fewest parts that hold exactly when one of these does. */
export function outermost(parts: readonly Part[]): Part[] {
  const whole = parts.find(({ parent, siblings }) => parent && siblings.every((each) => parts.includes(each)));
  if (whole) return outermost([...parts.filter((each) => !whole.siblings.includes(each)), whole.parent as Part]);
  return [...new Set(parts)].filter(({ parent }) => !parent?.lineage.some((above) => parts.includes(above)));
}

/** One `when` that holds exactly when one of these parts does. Undefined if there is none. */
export function whenAny(parts: readonly Part[]): When | undefined {
  const whens = outermost(parts).map(({ when }) => when);
  const [first] = whens;
  if (!first || whens.includes(undefined)) return undefined;
  const valuesOf = (name: string): unknown[] => whens.map((when) => when?.[name]);
  const names = new Set(whens.flatMap((when) => Object.keys(when as When)));
  const [name, another] = [...names].filter((each) => new Set(valuesOf(each).map((v) => JSON.stringify(v))).size > 1);
  if (name === undefined) return first;
  if (another !== undefined || !valuesOf(name).every(Array.isArray)) return undefined;
  return { ...first, [name]: [...new Set(valuesOf(name).flat())] };
}
