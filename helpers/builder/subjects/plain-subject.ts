import type { Catalogue } from "../../model/catalogue.js";
import { type Choice, checkedChoices } from "../../model/choices.js";
import { describe, describeDefaults } from "../../model/describe/describe.js";
import type { PageData } from "../../model/description.js";
import { Row } from "../../model/form/row.js";
import { singularName } from "../../model/inflect.js";
import { splitOwner } from "../../model/paths.js";
import {
  type Association,
  type Data,
  type Field,
  type Id,
  isAssociation,
  memberOf,
  type Shape,
  toArray,
} from "../../model/shape.js";
import { CANONICAL, isWriteOnly } from "../../model/types/cast.js";
import { UsageError } from "../../model/usage-error.js";
import { commonType, controlFor, isRecord, type PlainField, plainValue, scalarOf, valuesIn } from "./plain-values.js";
import type { Guess, ShownError, Subject } from "./subject.js";

/** A shape that grows as the template uses names. */
interface InferredShape extends Shape {
  readonly fields: PlainField[];
  readonly associations: Association[];
  /** Every record of this shape. Types are read from all of them, so that each row and the template row agree. */
  readonly records: Set<Data>;
  /** The fields whose type a helper has asked for. */
  readonly typed: Set<string>;
  names?: readonly string[];
}

const RESERVED = ["errors", "isValid", "save"];

function newShape(name: string, records: Set<Data>): InferredShape {
  return { name, fields: [], associations: [], rules: [], records, typed: new Set() };
}

function shapeOf(row: Row): InferredShape {
  return row.shape as InferredShape;
}

/** The records of an association. `inferAssociation` has refused anything else. */
function recordsIn(source: Data | undefined, name: string): readonly Data[] {
  return toArray<Data>(source?.[name] as Data);
}

function checkName(name: string): void {
  if (RESERVED.includes(name) || name in Object.prototype) {
    throw new UsageError(`"${name}" cannot name a field: that name is reserved. Rename it, say to "${name}Value".`);
  }
  if (typeof name === "string" && /^[\p{L}_][\p{L}\p{N}_-]*$/u.test(name)) return;
  throw new UsageError(`"${name}" cannot name a field. Start it with a letter, and use letters, digits, _ and -.`);
}

function inferField({ records }: InferredShape, name: string): PlainField {
  checkName(name);
  const values = valuesIn(records, name);
  const list = [...records].some((record) => Array.isArray(record[name])) || undefined;
  const type = commonType(values) ?? "string";
  return { name, rules: [], type, list, control: list ? undefined : controlFor(name, values) };
}

/** A helper's type beats that of the values. Helpers that disagree leave text, and a secret stays one. */
function typeAfter(field: Field, { type }: Guess, typed: boolean): string {
  if (!type || type === field.type || isWriteOnly(field)) return field.type;
  return typed && !isWriteOnly({ ...field, type }) ? "string" : type;
}

function inferAssociation(row: Row, name: string): Association {
  checkName(name);
  const { records } = shapeOf(row);
  const example = [...records].find((record) => record[name] != null)?.[name];
  const many = example === undefined ? singularName(name) !== name : Array.isArray(example);
  // A name that comes up again below itself is a tree, whose rows share one shape.
  let same: Row | undefined = row;
  while (same && same.association?.name !== name) same = same.parent;
  const rows = new Set(valuesIn(records, name));
  for (const each of rows) {
    if (!isRecord(each)) throw new UsageError(`fieldsFor needs objects in "${name}", but it holds ${each}.`);
    for (const below of toArray(each[name])) if (isRecord(below)) rows.add(below);
  }
  const model = same?.shape ?? newShape(singularName(name), rows as Set<Data>);
  // Rows are ordered by their place in the array, so they can be moved. No field can have this name.
  return { name, many, model, allowDestroy: true, orderBy: "[index]", rules: [] };
}

function plainRow(shape: Shape, source: Data, parent?: Row, association?: Association, key?: string): Row {
  const row = new Row(shape, parent, association, key);
  row.source = source;
  row.id = (scalarOf(source.id) ?? undefined) as Id | undefined;
  return row;
}

/** A row for an object that `fieldsFor` was given. */
export function plainRowFor(parent: Row, association: Association, source: Data, key: string): Row {
  (association.model as InferredShape).records.add(source);
  return plainRow(association.model, source, parent, association, key);
}

/** `row` is given for a record that was rendered, whose rows may be more than its own properties hold. */
function plainJson(shape: Shape, source: Data, row?: Row): Data {
  const json: Data = source.id == null ? {} : { id: scalarOf(source.id) };
  for (const field of shape.fields) json[field.name] = plainValue(field, source);
  for (const { name, many, model } of shape.associations) {
    const rendered = row?.children?.get(name)?.map((each) => plainJson(model, each.source as Data, each));
    const rows = rendered ?? recordsIn(source, name).map((each) => plainJson(model, each));
    json[name] = many ? rows : (rows[0] ?? null);
  }
  return json;
}

/** A plain object. Its shape is whatever the template uses, so nothing else of it reaches the page. */
export class PlainSubject implements Subject {
  readonly root: Row;
  readonly context = {};
  readonly isParsed = false;
  readonly valueLocale = CANONICAL;

  constructor(
    private readonly object: Data,
    name: string,
    private readonly include: readonly string[],
    private readonly messages: Readonly<Record<string, string | readonly string[]>> = {},
  ) {
    checkName(name);
    this.root = plainRow(newShape(name, new Set([object])), object);
  }

  choices(_row: Row, field: Field): Choice[] {
    return checkedChoices(field, typeof field.options === "function" ? field.options() : field.options);
  }

  valuesOf(row: Row): Data | undefined {
    return row.source;
  }

  memberName(_row: Row, name: string): string {
    return name;
  }

  choiceText(_field: Field, value: unknown): string {
    return String(value ?? "");
  }

  field(row: Row, name: string, guess?: Guess): Field {
    const shape = shapeOf(row);
    const { fields, typed } = shape;
    const at = fields.findIndex((each) => each.name === name);
    let field = fields[at] ?? inferField(shape, name);
    if (guess) field = { ...field, ...guess, type: typeAfter(field, guess, typed.has(name)) };
    if (guess?.type) typed.add(name);
    fields[at < 0 ? fields.length : at] = field;
    row.values[name] = plainValue(field, row.source);
    return field;
  }

  association(row: Row, name: string): Association {
    const { associations } = shapeOf(row);
    const known = associations.find((each) => each.name === name);
    const association = known ?? inferAssociation(row, name);
    if (!known) associations.push(association);
    if (!row.children?.has(name)) {
      const rows = recordsIn(row.source, name).map((each, index) =>
        plainRow(association.model, each, row, association, String(index)),
      );
      row.settle(association, rows);
    }
    return association;
  }

  names(row: Row): readonly string[] {
    const shape = shapeOf(row);
    shape.names ??= [...new Set([...shape.records].flatMap(Object.keys))].filter(
      (name) =>
        !/^(id$|_)/.test(name) && !RESERVED.includes(name) && typeof valuesIn(shape.records, name)[0] !== "function",
    );
    return shape.names;
  }

  holdsRows(row: Row, name: string): boolean {
    const member = memberOf(row.shape, name);
    return member ? isAssociation(member) : isRecord(valuesIn(shapeOf(row).records, name)[0]);
  }

  blankRow(parent: Row, association: Association): Row {
    return plainRow(association.model, {}, parent, association);
  }

  private rowAt(path: string): Row | undefined {
    if (!path) return this.root;
    const [owner, step] = splitOwner(path);
    const [name = "", key = "0"] = step.split(/[[\]]/);
    const parent = this.rowAt(owner);
    if (!parent || !isRecord(toArray(parent.source?.[name])[Number(key)])) return undefined;
    return parent.rows(this.association(parent, name).name)[Number(key)];
  }

  errors(): ShownError[] {
    return Object.entries(this.messages).flatMap(([path, messages]) => {
      const [owner, name] = splitOwner(path.endsWith("]") ? `${path}.base` : path || "base");
      const row = this.rowAt(owner);
      return toArray(messages).map((message) => ({ row: row ?? this.root, name, message, stray: !row }));
    });
  }

  data(catalogue: Catalogue, hasDateParts: boolean): PageData {
    const { shape } = this.root;
    const included = Object.fromEntries(this.include.map((name) => [name, this.object[name] ?? null]));
    const errors = Object.entries(this.messages).map(([path, messages]) => [path, toArray(messages)]);
    return {
      description: describe(shape, catalogue, hasDateParts),
      defaults: describeDefaults(shape, {}),
      record: { ...included, ...plainJson(shape, this.object, this.root) },
      errors: errors.length ? Object.fromEntries(errors) : undefined,
      plain: true,
    };
  }
}
