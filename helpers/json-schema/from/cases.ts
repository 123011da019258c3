/** Splits an object's schema into what holds always and what holds in each case of its unions and conditions. */
import { defined, isObject, type JsonSchema, several } from "../schema.js";
import { type Choice, takeChoices } from "./choices.js";
import { decidingType, whensOf } from "./conditions.js";
import { inlined } from "./inline.js";
import { branchesOf, isEmptyBranch, type Keyword, Keywords } from "./keywords.js";
import { objectionTo } from "./names.js";
import { both, Part } from "./parts.js";
import { below, type Located } from "./source.js";

/** A union that no property decides. Its branches' fields are all shown, and one rule judges the record. */
export interface OpenUnion {
  readonly part: Part;
  readonly schema: JsonSchema;
}

const DEEPEST = 8;

export class Cases {
  /** The first part holds always. */
  readonly parts: Part[] = [];
  readonly openUnions: OpenUnion[] = [];
  /** The schemas that each part was read from. */
  private readonly owners = new Map<Part, Set<JsonSchema>>();

  constructor(keywords: Keywords) {
    this.add(new Part(keywords));
    // The loop also reaches the parts that it adds.
    for (const part of this.parts) {
      if (part.lineage.length > DEEPEST || (part.parent && !part.guard)) continue;
      for (const union of part.keywords.peek("oneOf", "anyOf")) this.splitUnion(part, union);
      for (const test of part.keywords.peek("if")) this.splitCondition(part, test);
      for (const needs of part.keywords.peek("dependentSchemas", "dependencies")) this.splitDependencies(part, needs);
    }
  }

  private add(part: Part): void {
    this.parts.push(part);
    this.owners.set(
      part,
      new Set([...part.keywords.unfolded, ...((part.parent && this.owners.get(part.parent)) ?? [])]),
    );
  }

  /** A branch's keywords. One that builds on the schema that lists it, as OpenAPI's subtypes do, says that part once. */
  private branch(parent: Part, located: Located): Keywords {
    const keywords = new Keywords(parent.keywords.source, [located]);
    keywords.dropOwners(this.owners.get(parent) as Set<JsonSchema>);
    keywords.take("type", (type) => several(type).includes("object"));
    return keywords;
  }

  private addCases(parent: Part, cases: readonly [Located, Part["when"], Part["guard"]][]): Part[] {
    const siblings = cases.map(([located, when, guard]) => {
      const part = new Part(this.branch(parent, located), parent, both(parent.when, when), guard);
      this.add(part);
      return part;
    });
    for (const part of siblings) part.siblings = siblings;
    return siblings;
  }

  /** Whether a branch has a field that its parent lacks, or forbids one. Otherwise a rule does all that is needed. */
  private changesFields(parent: Part, located: Located, depth = 0): boolean {
    const part = new Part(this.branch(parent, located), parent);
    const isNew = (name: string): boolean =>
      part.schemasOf(name).length > 0 && !parent.lineage.some((above) => above.schemasOf(name).length);
    if (part.forbidden.length || [...part.properties.keys()].some(isNew)) return true;
    const inner = part.keywords.peek("oneOf", "anyOf", "then", "else");
    return depth < DEEPEST && inner.flatMap(branchesOf).some((each) => this.changesFields(parent, each, depth + 1));
  }

  private splitCondition(part: Part, test: Keyword): void {
    const { keywords } = part;
    const outcomes = ["then", "else"].map((name) => keywords.peek(name).find(({ owner }) => owner === test.owner));
    const branches = outcomes.map((each) => ({ schema: each?.value ?? true, path: each?.path ?? test.path }));
    if (this.addCondition(part, test.value, branches)) keywords.drop([test, ...outcomes.filter((each) => !!each)]);
  }

  private addCondition(part: Part, test: unknown, branches: readonly Located[], always = false): boolean {
    const { source } = part.keywords;
    const guard = inlined(source, test);
    if (!guard || !(always || branches.some((each) => this.changesFields(part, each)))) return false;
    const [holds, fails] = whensOf(guard, this.parts, source);
    this.addCases(part, [
      [branches[0] as Located, holds, guard],
      [branches[1] as Located, fails, { not: guard }],
    ]);
    return true;
  }

  private splitDependencies(part: Part, needs: Keyword): void {
    part.keywords.drop([needs]);
    for (const [name, need] of Object.entries(needs.value ?? {})) {
      const path = below(needs.path, name);
      const branches = [Array.isArray(need) ? { required: need } : need, true].map((schema) => ({ schema, path }));
      this.addCondition(part, { required: [name] }, branches, true);
    }
  }

  /** The values of a property in one branch: its constants, else those that OpenAPI's `discriminator` gives it. */
  private tagsOf(name: string, branch: Part, { schema }: Located, discriminator: JsonSchema | undefined): Choice[] {
    const tags = takeChoices(new Keywords(branch.keywords.source, branch.schemasOf(name)));
    const reference = isObject(schema) && schema.$ref;
    if (tags || discriminator?.propertyName !== name || typeof reference !== "string") return tags ?? [];
    const own = reference.split("/").at(-1);
    const mapped = Object.entries(discriminator.mapping ?? {}).filter(([, to]) => to === reference || to === own);
    return mapped.length ? mapped.map(([value]) => ({ value })) : [{ value: own }];
  }

  /** The property that tells the branches apart, with each branch's values of it. */
  private decider(part: Part, union: Keyword, branches: readonly Located[]): [string, Choice[][]] | undefined {
    const read = branches.map((each) => new Part(this.branch(part, each), part));
    const discriminator = [
      union.owner.discriminator,
      ...part.keywords.peek("discriminator").map(({ value }) => value),
    ].find(isObject);
    const names = [...several(discriminator?.propertyName as string), ...(read[0]?.properties.keys() ?? [])];
    for (const name of names) {
      const tags = read.map((each, at) => this.tagsOf(name, each, branches[at] as Located, discriminator));
      const values = tags.flat().map(({ value }) => value);
      if (tags.some(({ length }) => !length) || new Set(values).size < values.length) continue;
      const declared = part.lineage.flatMap((each) => each.schemasOf(name));
      const field = new Keywords(part.keywords.source, [...declared, { schema: { enum: values }, path: union.path }]);
      if (values.includes(null) || values.includes("") || !decidingType(field) || objectionTo(name)) continue;
      // A branch's title names its one value.
      const titleOf = (at: number): unknown => read[at]?.keywords.peek("title")[0]?.value;
      const titled = (own: Choice[], at: number): Choice[] =>
        own.map((tag) => ({ ...tag, label: tag.label ?? (own.length === 1 ? (titleOf(at) as string) : undefined) }));
      return [name, tags.map(titled)];
    }
    return undefined;
  }

  private splitUnion(part: Part, union: Keyword): void {
    const { source } = part.keywords;
    const all = branchesOf(union).filter((each) => !isEmptyBranch(each));
    const read = all.map((each) => new Keywords(source, [each]));
    if (read.some((each) => each.broken || each.types().some((type) => type !== "object"))) return;
    const decided = this.decider(part, union, all);
    if (decided) this.addDecided(part, union, all, ...decided);
    else if (all.some((each) => this.changesFields(part, each))) this.addOpen(part, union, all);
  }

  private addDecided(part: Part, union: Keyword, all: readonly Located[], name: string, tags: Choice[][]): void {
    // A subtype that is read by itself comes to its parent's list of subtypes, in which only it applies.
    const isRead = ({ schema }: Located): boolean => {
      const target = isObject(schema) && typeof schema.$ref === "string" && part.keywords.source.resolve(schema.$ref);
      return isObject(target) && !!this.owners.get(part)?.has(target.schema as JsonSchema);
    };
    const places = [...all.keys()].filter((at) => !all.some(isRead) || isRead(all[at] as Located));
    const choices = places.flatMap((at) => tags[at] as Choice[]);
    const oneOf = choices.map(({ value, label }) => defined({ const: value, title: label }));
    part.keywords.drop([union]);
    part.required.push(name);
    const cases = this.addCases(
      part,
      places.map((at) => {
        const values = (tags[at] as Choice[]).map(({ value }) => value);
        return [all[at] as Located, { [name]: values }, { properties: { [name]: { enum: values } }, required: [name] }];
      }),
    );
    const titles = new Set(cases.map((each) => (each.properties.get(name)?.[0]?.schema as JsonSchema)?.title));
    part.declare(name, {
      schema: defined({ oneOf, title: titles.size === 1 ? [...titles][0] : undefined }),
      path: union.path,
    });
    for (const each of cases) each.properties.delete(name);
  }

  private addOpen(part: Part, union: Keyword, all: readonly Located[]): void {
    // Branches that require and forbid nothing all match a blank record, so no visitor could satisfy just one.
    const isPicky = (each: Located): boolean => {
      const keywords = this.branch(part, each);
      return keywords.peek("required").length > 0 || keywords.peek("additionalProperties").some(({ value }) => !value);
    };
    const schema = inlined(part.keywords.source, { [union.keyword]: union.value }, true);
    if (!schema || (union.keyword === "oneOf" && !all.some(isPicky))) return;
    part.keywords.drop([union]);
    this.openUnions.push({ part, schema });
    const addAll = (parent: Part, branches: readonly Located[]): void => {
      const cases = this.addCases(
        parent,
        branches.map((each) => [each, undefined, undefined]),
      );
      for (const each of cases) {
        for (const inner of each.keywords.peek("oneOf", "anyOf", "then", "else")) addAll(each, branchesOf(inner));
      }
    };
    addAll(part, all);
  }
}
