import { accepts } from "../accepts.js";
import { BLANK } from "../patterns.js";
import { isAnnotation, isObject, type JsonSchema, jsonType, several } from "../schema.js";
import { below, type Located, type Source } from "./source.js";

export interface Keyword<Value = unknown> {
  readonly keyword: string;
  readonly value: Value;
  readonly path: string;
  /** The schema that holds it. */
  readonly owner: JsonSchema;
  /** The pointer of the first `$ref` that led to it. */
  readonly reference?: string;
}

export function branchesOf({ value, path }: Keyword): Located[] {
  return several(value).map((schema, index) => ({ schema, path: below(path, index) }));
}

/** A branch of a union that allows only null, or only the empty value of another type. */
export function isEmptyBranch({ schema }: Located): boolean {
  if (!isObject(schema)) return schema === false;
  const values = "const" in schema ? [schema.const] : (schema.enum as unknown[] | undefined);
  const empty = values?.every((each) => each === null || each === "");
  return !!empty || schema.type === "null" || schema.pattern === BLANK || schema.maxItems === 0;
}

/** Some generators write null for a keyword that they have no value for. */
function isGiven(keyword: string, value: unknown): boolean {
  return value === null ? keyword === "const" || keyword === "default" : value !== undefined;
}

/** Whether null is valid. Undefined when nothing says. */
type Nullable = boolean | undefined;

function together(answers: readonly Nullable[]): Nullable {
  return answers.includes(false) ? false : answers.find(Boolean);
}

/**
 * All that is said of one value, with `$ref`, `allOf` and "this or null" unfolded. A reader takes the keywords
 * that it honours, so those that are left are known.
 */
export class Keywords {
  readonly path: string;
  readonly nullable: boolean;
  /** A union offers an empty value, so the field may be left blank. */
  blankable = false;
  /** A `$ref` led nowhere, which has been reported. */
  broken = false;
  /** A part is the schema `false`, so no value is valid, or none but an empty one. */
  impossible = false;
  /** Every schema that was unfolded. */
  readonly unfolded = new Set<JsonSchema>();
  private left: Keyword[] = [];

  constructor(
    readonly source: Source,
    readonly schemas: readonly Located[],
  ) {
    this.path = schemas[0]?.path ?? "#";
    this.nullable = !!together(schemas.map((located) => this.unfold(located, [])));
  }

  private unfold({ schema, path }: Located, above: readonly unknown[], reference?: string): Nullable {
    this.impossible ||= schema === false;
    if (!isObject(schema) || above.includes(schema)) return undefined;
    this.unfolded.add(schema);
    const into = (located: Located, by = reference): Nullable => this.unfold(located, [...above, schema], by);
    const all = Object.entries(schema)
      .filter(([keyword, value]) => isGiven(keyword, value) && keyword !== "nullable")
      .map(([keyword, value]) => ({ keyword, value, path: below(path, keyword), owner: schema, reference }));
    const nested = all.filter(({ keyword }) => ["$ref", "allOf", "anyOf", "oneOf"].includes(keyword));
    this.left.push(...all.filter((each) => !nested.includes(each)));
    const answers = nested.map((found): Nullable => {
      if (found.keyword === "allOf") return together(branchesOf(found).map((branch) => into(branch)));
      if (found.keyword !== "$ref") return this.unfoldUnion(found, into);
      const target = this.source.resolve(String(found.value));
      if (typeof target !== "string") return into(target, reference ?? target.path);
      this.broken = true;
      return this.source.refuse(found, target);
    });
    const says = ["type", "enum", "const"].filter((keyword) => isGiven(keyword, schema[keyword]));
    const own = says.map((keyword) => accepts({ [keyword]: schema[keyword] }, null));
    return schema.nullable === true || together([...own, ...answers]);
  }

  private unfoldUnion(union: Keyword, into: (branch: Located) => Nullable): Nullable {
    const branches = branchesOf(union);
    const [only, ...others] = branches.filter((branch) => !isEmptyBranch(branch));
    const empty = branches.filter(isEmptyBranch);
    this.blankable ||= empty.some(({ schema }) => accepts(schema, "") || accepts(schema, []));
    const nullable = empty.some(({ schema }) => accepts(schema, null)) || undefined;
    this.impossible ||= branches.every(({ schema }) => schema === false);
    if (only && !others.length) {
      const inner = into(only);
      return nullable ?? inner;
    }
    this.left.push(union);
    return nullable;
  }

  peek<Value>(...keywords: string[]): Keyword<Value>[] {
    return this.left.filter((each) => keywords.includes(each.keyword)) as Keyword<Value>[];
  }

  drop(taken: readonly Keyword[]): void {
    this.left = this.left.filter((each) => !taken.includes(each));
  }

  /** Takes every use of a keyword, or those whose value can be honoured. */
  take<Value>(keyword: string, honoured: (value: Value) => unknown = () => true): Value[] {
    const taken = this.peek<Value>(keyword).filter(({ value }) => honoured(value));
    this.drop(taken);
    return taken.map(({ value }) => value);
  }

  /** The keywords that nothing has taken. */
  rest(): Keyword[] {
    return this.left.filter(({ keyword, value }) => !isAnnotation(keyword, value));
  }

  /** The schemas that hold the keywords which nothing has taken. */
  owners(): JsonSchema[] {
    return [...new Set(this.rest().map(({ owner }) => owner))];
  }

  dropOwners(owners: ReadonlySet<JsonSchema>): void {
    this.left = this.left.filter(({ owner }) => !owners.has(owner));
  }

  /** The JSON types that a value other than null may have. */
  types(above: readonly unknown[] = []): string[] {
    const said = this.left.flatMap((found): string[][] => {
      const { keyword, value } = found;
      if (keyword === "type") return [several(value as string) as string[]];
      if (keyword === "enum" || keyword === "const")
        return [(keyword === "enum" ? several(value) : [value]).map(jsonType)];
      if ((keyword !== "anyOf" && keyword !== "oneOf") || above.includes(value)) return [];
      const branches = branchesOf(found).filter((branch) => !isEmptyBranch(branch));
      const each = branches.map((branch) => new Keywords(this.source, [branch]).types([...above, value]));
      return each.every((types) => types.length) ? [each.flat()] : [];
    });
    if (!said.length) return this.peek("properties").length ? ["object"] : this.peek("items").length ? ["array"] : [];
    const fits = (type: string): boolean =>
      said.every((types) => types.includes(type) || (type === "integer" && types.includes("number")));
    const common = [...new Set(said.flat())].filter((type) => type !== "null" && fits(type));
    return common.includes("number") ? common.filter((type) => type !== "integer") : common;
  }
}
