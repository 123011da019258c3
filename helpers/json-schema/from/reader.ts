import { type Definition, defineModel, field, hasMany, hasOne, type Model } from "../../index.js";
import { defined, isObject, several, unusedName } from "../schema.js";
import { listField, scalarField, takeArrayRules, wordingOf } from "./fields.js";
import { Keywords } from "./keywords.js";
import { recordRules, refuseRest } from "./leftovers.js";
import { below, type Located, type Source } from "./source.js";

const LEFT_OUT = "If you ignore this, the property is left out";

/** What the model says against a name, if anything. */
function objectionTo(name: string): string | undefined {
  try {
    defineModel("record", { [name]: field.string() });
  } catch (error) {
    return (error as Error).message.replace(/^record/, "a model");
  }
  return undefined;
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
        `a field has one type, and this has ${types.join(" or ") || "none"}. ${LEFT_OUT}`,
      );
    }
    keywords.take("type");
    keywords.take("readOnly", (flag) => !flag);
    keywords.take("writeOnly", (flag) => !flag);
    if (type !== "object" || keywords.peek("properties").length) return type;
    const [other = cause] = [
      ...keywords.peek("anyOf", "oneOf"),
      ...keywords.peek("patternProperties", "additionalProperties"),
    ];
    return this.source.refuse(other, `an object needs properties of its own to have fields. ${LEFT_OUT}`);
  }

  /** The result is a function, because a model that holds itself is not there yet. */
  model(keywords: Keywords, name: string): () => Model {
    const owners = [...new Set(keywords.rest().map(({ owner }) => owner))];
    this.owners.push(...owners.filter((owner) => !this.owners.includes(owner)));
    const key = owners.map((owner) => this.owners.indexOf(owner)).join();
    const names = [...this.models.values()].map((each) => each.name);
    const entry = this.models.get(key) ?? { name: unusedName(name, names) };
    if (!this.models.has(key)) {
      this.models.set(key, entry);
      entry.model = this.build(keywords, entry.name);
    }
    return () => entry.model as Model;
  }

  private build(keywords: Keywords, name: string): Model {
    const label = keywords.peek("title").find(({ reference }) => reference === referenceOf(keywords))?.value;
    const groups = keywords.peek<object>("properties");
    keywords.drop(groups);
    const properties = new Map<string, Located[]>();
    for (const { value, path } of groups) {
      for (const [property, schema] of Object.entries(value)) {
        properties.set(property, [...(properties.get(property) ?? []), { schema, path: below(path, property) }]);
      }
    }
    const isDeclared = (property: string): boolean => property === "id" || properties.has(property);
    const required = keywords.peek<string[]>("required").flatMap(({ value }) => several(value));
    keywords.take<string[]>("required", (names) => several(names).every(isDeclared));
    // Undeclared input is never read, which suits a schema that forbids it as well as one that allows anything.
    for (const keyword of ["additionalProperties", "unevaluatedProperties"]) {
      keywords.take(keyword, (schema) => !isObject(schema) || !Object.keys(schema).length);
    }
    const fields: Record<string, Definition> = {};
    const nullable: string[] = [];
    for (const [property, schemas] of properties) {
      if (property === "id" || schemas.some(({ schema }) => schema === false)) continue;
      const value = new Keywords(this.source, schemas);
      const objection = objectionTo(property);
      const definition = objection
        ? this.source.refuse({ keyword: "properties", path: value.path }, `${objection} ${LEFT_OUT}`)
        : this.member(value, property, required.includes(property) && !value.nullable);
      if (definition) fields[property] = definition;
      if (value.nullable) nullable.push(property);
    }
    return defineModel(
      name,
      fields,
      defined({ label, validate: recordRules(keywords, Object.keys(fields), nullable) }),
    );
  }

  private member(keywords: Keywords, name: string, required: boolean): Definition | undefined {
    const type = this.typeOf(keywords);
    if (type === "object") return this.association(keywords, keywords, name, required);
    if (type !== "array") return type === undefined ? undefined : scalarField(keywords, type, required);
    const [tuple] = [
      ...keywords.peek("prefixItems"),
      ...keywords.peek("items").filter(({ value }) => Array.isArray(value)),
    ];
    if (tuple) return this.source.refuse(tuple, `a list's elements all have one schema. ${LEFT_OUT}`);
    const found = keywords.peek("items");
    keywords.drop(found);
    const place = { keyword: "items", path: found[0]?.path ?? below(keywords.path, "items") };
    if (!found.length) return this.source.refuse(place, `a list needs a schema for its elements. ${LEFT_OUT}`);
    const items = new Keywords(
      this.source,
      found.map(({ value, path }) => ({ schema: value, path })),
    );
    const itemType = this.typeOf(items);
    const needed = required && !keywords.blankable;
    if (itemType === "array") return this.source.refuse(place, `a list cannot hold lists. ${LEFT_OUT}`);
    if (itemType === "object") return this.association(keywords, items, name, needed);
    return itemType === undefined ? undefined : listField(keywords, items, itemType, needed);
  }

  private association(keywords: Keywords, row: Keywords, name: string, required: boolean): Definition | undefined {
    const many = row !== keywords;
    const closed = [...keywords.peek("readOnly", "writeOnly"), ...row.peek("readOnly", "writeOnly")];
    for (const each of closed) this.source.refuse(each, `only a field can be ${each.keyword}. ${LEFT_OUT}`);
    if (closed.length) return undefined;
    keywords.take("default", (value) => value === null || (Array.isArray(value) && !value.length));
    const defaults = [...keywords.peek("default"), ...row.peek("default")];
    refuseRest(keywords, defaults);
    for (const each of [keywords, row]) each.drop(defaults);
    const model = this.model(row, rowName(row, name, many));
    const wording = wordingOf(keywords);
    if (many) return hasMany(model, defined({ ...wording, allowDestroy: true, ...takeArrayRules(keywords, required) }));
    return hasOne(model, defined({ ...wording, ...(required ? { presence: true } : { allowDestroy: true }) }));
  }
}
