import { type Definition, defineModel, type Field, hasMany, hasOne, type Model } from "../../index.js";
import { defined, type JsonSchema, several, unusedName } from "../schema.js";
import { recordRules } from "./case-rules.js";
import { Cases } from "./cases.js";
import { decidingType } from "./conditions.js";
import { listField, scalarField, takeArrayRules, takeSettings, wordingOf } from "./fields.js";
import { inlined } from "./inline.js";
import { jsonField } from "./json-field.js";
import { Keywords } from "./keywords.js";
import { refuseRest } from "./leftovers.js";
import { objectionTo } from "./names.js";
import type { Part } from "./parts.js";
import { type Placement, placementOf, whenOption } from "./placement.js";
import { below, type Located, type Source } from "./source.js";

const LEFT_OUT = "If you ignore this, the property is left out";
const AS_JSON = `With { json: true } it is typed as JSON. ${LEFT_OUT}`;

/** A field with settings that only a schema can give it. */
function marked(definition: Definition, marks: Partial<Field>): Definition {
  return { declare: (model, name) => ({ ...definition.declare(model, name), ...marks }) as Field };
}

/** Whether a member's `when` leads back to it. */
function isCircular(placements: ReadonlyMap<string, Placement>, name: string): boolean {
  const reached = new Set(Object.keys(placements.get(name)?.when ?? {}));
  for (const each of reached) for (const next in placements.get(each)?.when) reached.add(next);
  return reached.has(name);
}

/** The `$ref` that stands for a whole object, and not for a part that it builds on. */
function referenceOf(row: Keywords): string | undefined {
  const references = new Set(row.peek("properties").map(({ reference }) => reference));
  return references.size === 1 ? [...references][0] : undefined;
}

/** The name of a row's model: that of its `$ref`, unless that is generated, or else its property's. */
function rowName(row: Keywords, property: string, many: boolean): string {
  const referenced = referenceOf(row)?.match(/\/(\p{L}[\p{L}\p{N}_-]*)$/u)?.[1];
  const singular = property.replace(/ies$/, "y").replace(/(?<=ss|x|ch|sh)es$|(?<=[^su])s$|(?<=[cC]hild)ren$/, "");
  const name = referenced ?? (many ? singular : property);
  const underscored = name.replace(/(\p{Ll}|\d)(\p{Lu})/gu, "$1_$2").toLowerCase();
  return underscored in Object.prototype ? `${underscored}_row` : underscored;
}

/** Reads object schemas into models, each once, so that a recursive schema gives a recursive model. */
export class Reader {
  private readonly models = new Map<string, { readonly name: string; model?: Model }>();
  private readonly owners: object[] = [];

  constructor(private readonly source: Source) {}

  /** The one JSON type of a value, if a form has a control for it. */
  typeOf(keywords: Keywords): string | undefined {
    if (keywords.broken) return undefined;
    const types = keywords.types();
    const [type = ""] = types;
    const [cause = { keyword: "type", path: below(keywords.path, "type") }] = [
      ...keywords.peek("anyOf", "oneOf"),
      ...keywords.peek("type"),
    ];
    if (types.length !== 1 || !["string", "integer", "number", "boolean", "array", "object"].includes(type)) {
      return this.source.refuse(
        cause,
        `a field has one type, and this has ${types.join(" or ") || "none"}. ${AS_JSON}`,
      );
    }
    keywords.take("type");
    keywords.take("readOnly", (flag) => !flag);
    keywords.take("writeOnly", (flag) => !flag);
    if (type !== "object" || keywords.peek("properties").length) return type;
    if (new Cases(new Keywords(this.source, keywords.schemas)).parts.some((part) => part.properties.size)) return type;
    const [other = cause] = [
      ...keywords.peek("anyOf", "oneOf"),
      ...keywords.peek("patternProperties", "additionalProperties"),
    ];
    return this.source.refuse(other, `an object needs properties of its own to have fields. ${AS_JSON}`);
  }

  /** The result is a function, because a model that holds itself is not there yet. */
  model(keywords: Keywords, name: string, isRoot = false): () => Model {
    const owners = keywords.owners();
    this.owners.push(...owners.filter((owner) => !this.owners.includes(owner)));
    const key = owners.map((owner) => this.owners.indexOf(owner)).join();
    const names = [...this.models.values()].map((each) => each.name);
    const entry = this.models.get(key) ?? { name: unusedName(name, names) };
    if (!this.models.has(key)) {
      this.models.set(key, entry);
      entry.model = this.build(keywords, entry.name, isRoot);
    }
    return () => entry.model as Model;
  }

  private build(keywords: Keywords, name: string, isRoot: boolean): Model {
    const label = keywords.peek("title").find(({ reference }) => reference === referenceOf(keywords))?.value;
    const cases = new Cases(keywords);
    const names = new Set(cases.parts.flatMap(({ properties }) => [...properties.keys()]));
    const isDeclared = (property: string): boolean => property === "id" || names.has(property);
    for (const part of cases.parts) part.keywords.take<string[]>("required", (all) => several(all).every(isDeclared));
    const placements = new Map([...names].map((property) => [property, placementOf(property, cases.parts)]));
    const fields: Record<string, Definition> = {};
    const placed = new Map<string, Placement>();
    const nullable: string[] = [];
    for (const [property, placement] of placements) {
      const { schemas } = placement;
      const value = new Keywords(this.source, schemas ?? []);
      if (property === "id") Object.assign(fields, this.idField(value, placement, names, isRoot));
      else {
        const isTied = isCircular(placements, property);
        const own = isTied ? { ...placement, when: undefined, required: false } : placement;
        const definition = this.property(value, property, own, cases.parts);
        if (definition) fields[property] = definition;
        if (definition) placed.set(property, own);
        if (value.nullable) nullable.push(property);
      }
    }
    return defineModel(name, fields, defined({ label, validate: recordRules(cases, placed, nullable) }));
  }

  /** A field for an `id` that is data: one that is not read-only and, in the record itself, is required. */
  private idField(id: Keywords, placement: Placement, names: Set<string>, isRoot: boolean): Record<string, Definition> {
    const { when, schemas, isSpare } = placement;
    const required = placement.required && !id.nullable;
    const isGiven = id.peek("readOnly").some(({ value }) => value) || (isRoot && !required);
    const isScalar = /^(string|integer|number)$/.test(decidingType(id) ?? "");
    if (!schemas || !isScalar || isGiven || this.source.ignores({ keyword: "id", path: id.path })) return {};
    const { askForIds } = this.source.options;
    const more = {
      label: wordingOf(id).label ?? "Id",
      virtual: true,
      initial: (record: JsonSchema) => record.id,
      createOnly: isRoot || undefined,
      // Most applications give the ids themselves, so by default nobody is asked for one.
      control: askForIds ? undefined : "hidden",
      ...((isSpare || !askForIds) && { default: undefined }),
    };
    const definition = scalarField(id, this.typeOf(id) as string, !!askForIds && required && !when, more);
    return { [unusedName("idValue", names)]: marked(definition, { isId: true }) };
  }

  private property(
    value: Keywords,
    name: string,
    placement: Placement,
    parts: readonly Part[],
  ): Definition | undefined {
    const { source } = this;
    const declared = parts.flatMap((part) => part.schemasOf(name));
    const place = { keyword: "properties", path: placement.schemas ? value.path : (declared[0] as Located).path };
    const required = placement.required && !value.nullable;
    if (value.impossible) return required ? source.refuse(place, "it is required, but no value is valid") : undefined;
    const objection = objectionTo(name);
    if (objection) return source.refuse(place, `${objection} ${LEFT_OUT}`);
    const more = { when: whenOption(placement.when), ...(placement.isSpare && { default: undefined }) };
    const omitsNull = value.peek("readOnly").some((each) => each.value) && !value.nullable;
    const before = source.unsupported.size;
    const definition = placement.schemas
      ? this.member(value, name, required, more)
      : source.refuse(place, `the cases give it different types. ${AS_JSON}`);
    if (definition) return omitsNull ? marked(definition, { omitsNull }) : definition;
    const refused = [...source.unsupported.values()].slice(before);
    if (!source.options.json || [place, ...refused].some((each) => source.ignores(each))) return undefined;
    const schema = inlined(source, { allOf: (placement.schemas ?? []).map((each) => each.schema) }, true);
    if (!schema) return undefined;
    for (const { path } of refused) source.unsupported.delete(path);
    const settings = { ...takeSettings(new Keywords(source, value.schemas)), ...more };
    return marked(jsonField(schema, settings, required), omitsNull ? { omitsNull } : {});
  }

  private member(keywords: Keywords, name: string, required: boolean, more: JsonSchema): Definition | undefined {
    const type = this.typeOf(keywords);
    if (type === "object") return this.association(keywords, keywords, name, required, more.when);
    if (type !== "array") return type === undefined ? undefined : scalarField(keywords, type, required, more);
    const [tuple] = [
      ...keywords.peek("prefixItems"),
      ...keywords.peek("items").filter(({ value }) => Array.isArray(value)),
    ];
    if (tuple) return this.source.refuse(tuple, `a list's elements all have one schema. ${AS_JSON}`);
    const found = keywords.peek("items");
    keywords.drop(found);
    const place = { keyword: "items", path: found[0]?.path ?? below(keywords.path, "items") };
    if (!found.length) return this.source.refuse(place, `a list needs a schema for its elements. ${AS_JSON}`);
    const items = new Keywords(
      this.source,
      found.map(({ value, path }) => ({ schema: value, path })),
    );
    if (items.impossible) return this.source.refuse(place, `no element is valid. ${LEFT_OUT}`);
    const itemType = this.typeOf(items);
    const needed = required && !keywords.blankable;
    if (itemType === "array") return this.source.refuse(place, `a list cannot hold lists. ${AS_JSON}`);
    if (itemType === "object") return this.association(keywords, items, name, needed, more.when);
    return itemType === undefined ? undefined : listField(keywords, items, itemType, needed, more);
  }

  private association(
    keywords: Keywords,
    row: Keywords,
    name: string,
    required: boolean,
    when: unknown,
  ): Definition | undefined {
    const many = row !== keywords;
    const closed = [...keywords.peek("readOnly", "writeOnly"), ...row.peek("readOnly", "writeOnly")];
    for (const each of closed) this.source.refuse(each, `only a field can be ${each.keyword}. ${LEFT_OUT}`);
    if (closed.length) return undefined;
    keywords.take("default", (value) => value === null || (typeof value === "object" && !Object.keys(value).length));
    const defaults = [...keywords.peek("default"), ...row.peek("default")];
    refuseRest(keywords, defaults);
    for (const each of [keywords, row]) each.drop(defaults);
    const model = this.model(row, rowName(row, name, many));
    const wording = { ...wordingOf(keywords), when };
    if (many) return hasMany(model, defined({ ...wording, allowDestroy: true, ...takeArrayRules(keywords, required) }));
    return hasOne(model, defined({ ...wording, ...(required ? { presence: true } : { allowDestroy: true }) }));
  }
}
