import type { Catalogue } from "../model/catalogue.js";
import { describe, describeDefaults } from "../model/describe.js";
import type { PageData } from "../model/description.js";
import { Row } from "../model/form/row.js";
import { singularName } from "../model/inflect.js";
import { splitOwner } from "../model/paths.js";
import { type Association, type Data, type Field, type Id, type Shape, toArray } from "../model/shape.js";
import { isWriteOnly } from "../model/types/cast.js";
import { UsageError } from "../model/usage-error.js";
import type { Guess, ShownError, Source } from "./source.js";

type PlainField = Field & Pick<Guess, "spell">;

/** A shape that grows as the template uses names. */
interface InferredShape extends Shape {
  readonly fields: PlainField[];
  readonly associations: Association[];
}

function emptyShape(name: string): InferredShape {
  return { name, fields: [], associations: [], rules: [] };
}

export function typeOfValue(value: unknown): string | undefined {
  return typeof value === "number" ? "float" : typeof value === "boolean" ? "boolean" : undefined;
}

function isRecord(value: unknown): boolean {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

function checkName(name: string): void {
  if (typeof name === "string" && /^[\p{L}_][\p{L}\p{N}_-]*$/u.test(name) && !(name in Object.prototype)) return;
  throw new UsageError(`"${name}" cannot name a field. Start it with a letter, and use letters, digits, _ and -.`);
}

function plainValue(field: PlainField, source: Data | undefined): unknown {
  const value = isWriteOnly(field) ? undefined : source?.[field.name];
  if (field.list) return toArray(value).filter((each) => each !== "");
  return value == null ? null : field.spell ? field.spell(value) : value instanceof Date ? value.toISOString() : value;
}

function plainRow(shape: Shape, source: Data, parent?: Row, association?: Association, key?: string): Row {
  const row = new Row(shape, parent, association, key);
  row.source = source;
  row.id = (source.id ?? undefined) as Id | undefined;
  return row;
}

function plainJson(shape: Shape, source: Data): Data {
  const json: Data = source.id == null ? {} : { id: source.id };
  for (const field of shape.fields) json[field.name] = plainValue(field, source);
  for (const { name, many, model } of shape.associations) {
    const rows = toArray<Data>(source[name] as Data).map((each) => plainJson(model, each));
    json[name] = many ? rows : (rows[0] ?? null);
  }
  return json;
}

/** A plain object. Its shape is whatever the template uses, so nothing else of it reaches the page. */
export class PlainSource implements Source {
  readonly root: Row;
  readonly context = {};

  constructor(
    private readonly object: Data,
    name: string,
    private readonly include: readonly string[],
    private readonly messages: Readonly<Record<string, string | readonly string[]>> = {},
  ) {
    checkName(name);
    this.root = plainRow(emptyShape(name), object);
  }

  field(row: Row, name: string, guess: Guess = {}): Field {
    const { fields } = row.shape as InferredShape;
    const value = row.source?.[name];
    const at = fields.findIndex((each) => each.name === name);
    const known = fields[at];
    if (!known) checkName(name);
    // A template row comes first and has no values, so a later row may be the first to show the type.
    const type =
      known && known.type !== "string" ? known.type : (guess.type ?? typeOfValue(toArray(value)[0]) ?? "string");
    const field = {
      name,
      rules: [],
      ...known,
      ...guess,
      type,
      list: known?.list ?? guess.list ?? (Array.isArray(value) || undefined),
    };
    fields[known ? at : fields.length] = field;
    row.values[name] = plainValue(field, row.source);
    return field;
  }

  association(row: Row, name: string): Association {
    const { associations } = row.shape as InferredShape;
    const value = row.source?.[name];
    let association = associations.find((each) => each.name === name);
    if (!association) {
      checkName(name);
      const many = value == null ? singularName(name) !== name : Array.isArray(value);
      // A name that comes up again below itself is a tree, whose rows share one shape.
      let same: Row | undefined = row;
      while (same && same.association?.name !== name) same = same.parent;
      const model = same?.shape ?? emptyShape(singularName(name));
      association = { name, many, model, allowDestroy: true, rules: [] };
      associations.push(association);
    }
    if (!row.children?.has(name)) {
      const { model } = association;
      const rows = toArray<Data>(value as Data).map((each, index) =>
        plainRow(model, each, row, association, String(index)),
      );
      row.settle(association, rows);
    }
    return association;
  }

  /** A template row has no values of its own to go by, so it takes after the first real row. */
  names(row: Row): readonly string[] {
    const example = (each: Row): Data | undefined =>
      each.parent && each.association && !each.key
        ? toArray<Data>(example(each.parent)?.[each.association.name] as Data)[0]
        : each.source;
    return Object.keys(example(row) ?? {}).filter((name) => name !== "id" && !name.startsWith("_"));
  }

  holdsRows(row: Row, name: string): boolean {
    return isRecord(toArray(row.source?.[name])[0]) || row.shape.associations.some((each) => each.name === name);
  }

  blankRow(parent: Row, association: Association): Row {
    return plainRow(association.model, {}, parent, association);
  }

  private rowAt(path: string): Row | undefined {
    if (!path) return this.root;
    const [owner, step] = splitOwner(path);
    const [name = "", key = "0"] = step.split(/[[\]]/);
    const parent = this.rowAt(owner);
    if (!parent || !isRecord(toArray(parent.source?.[name])[0])) return undefined;
    return parent.rows(this.association(parent, name).name)[Number(key)];
  }

  errors(): ShownError[] {
    return Object.entries(this.messages).flatMap(([path, messages]) => {
      const [owner, name] = splitOwner(path);
      return toArray(messages).map((message) => ({ row: this.rowAt(owner) ?? this.root, name, message }));
    });
  }

  data(catalogue: Catalogue): PageData {
    const { shape } = this.root;
    const included = Object.fromEntries(this.include.map((name) => [name, this.object[name] ?? null]));
    const errors = Object.entries(this.messages).map(([path, messages]) => [path, toArray(messages)]);
    return {
      description: describe(shape, catalogue),
      defaults: describeDefaults(shape, {}),
      record: { ...included, ...plainJson(shape, this.object) },
      errors: errors.length ? Object.fromEntries(errors) : undefined,
      plain: true,
    };
  }
}
