import { pluralName, underscore } from "../../model/inflect.js";
import type { Association, Field, ServerShape, Shape } from "../../model/shape.js";
import { isStored } from "../../model/types/cast.js";
import { typeOf } from "../../model/types/type.js";
import { checkOptions, UsageError, unknownName } from "../../model/usage-error.js";
import type { Session } from "../database/session.js";
import type { KyselyStoreOptions, TableOptions } from "../options.js";
import { conditionsOf } from "../sql/conditions.js";
import { type Column, introspect, type Relation, resultNames } from "./introspect.js";
import { checkId, checkLink, checkVersion, setting, warnIfPolymorphic } from "./mapping-checks.js";
import {
  type Condition,
  type Embedded,
  findColumn,
  type Join,
  type Link,
  readsRecord,
  type Slot,
  slotNamed,
  type Table,
} from "./table.js";

const ID_LIST = /(_ids|Ids)$/;

/** Rails' name: both tables in order, with a prefix that they share written once. */
function joinTableName(...tables: string[]): string {
  return tables
    .map((name) => name.slice(name.lastIndexOf(".") + 1))
    .sort()
    .join("\0")
    .replace(/^(.*_)(.+)\0\1(.+)/, "$1$2_$3")
    .replace("\0", "_");
}

function required(relation: Relation, name: string, purpose: string, otherwise: string): Column {
  const column = findColumn(relation, name);
  if (column) return column;
  throw new UsageError(
    `The table ${relation.name} has no column "${underscore(name)}" for ${purpose}. Add it in a migration, or ` +
      `${otherwise}. It has: ${[...relation.columns.keys()].join(", ")}.`,
  );
}

function defaultKey(parent: Shape, { name, model, belongsTo }: Association): string {
  if (belongsTo) return `${name}_id`;
  return model.name === parent.name ? "parent_id" : `${parent.name}_id`;
}

function storedAssociations({ associations }: Shape): Association[] {
  return associations.filter(({ virtual }) => !virtual);
}

/** The condition that leaves out soft-deleted rows. */
function softDeleteOf(table: Table): Condition | undefined {
  const { softDelete } = table.options;
  if (softDelete === undefined) return undefined;
  const option = `models.${table.shape.name}.softDelete`;
  if (typeof softDelete === "string") {
    const slot = slotNamed(table, softDelete);
    if (slot.column.nullable && !/int|bool/i.test(slot.column.type)) return { slot, value: null };
    throw new UsageError(
      `${option} names "${softDelete}", which cannot hold both a time and null. ` +
        `For a flag, give the value of a deleted row: { ${softDelete}: true }.`,
    );
  }
  const [mark, ...more] = conditionsOf(option, softDelete ?? {}, (name) => slotNamed(table, name));
  if (mark && !more.length) return { ...mark, not: true };
  throw new UsageError(`${option} is one column: "deleted_at", or a flag such as { deleted: true }.`);
}

/** Matches a model and those nested in it to their tables. */
export class Mapping {
  readonly tables = new Map<Shape, Table>();
  private readonly embeddings = new Map<Association, Embedded>();
  private readonly relations = new Map<string, Relation | undefined>();

  constructor(
    private readonly session: Session,
    private readonly options: KyselyStoreOptions,
  ) {}

  async root(model: ServerShape): Promise<Table> {
    const table = await this.table(model);
    const shapes = [...this.tables.keys(), ...[...this.embeddings.keys()].map((each) => each.model)];
    const names = [...new Set(shapes.map(({ name }) => name))];
    const stray = Object.keys(this.options.models ?? {}).find((name) => !names.includes(name));
    if (stray) throw unknownName(`The store of ${model.name}`, "model", stray, names);
    for (const each of this.tables.values()) {
      checkId(each);
      if (each === table || readsRecord(each.shape)) each.others.push(...(await this.others(each)));
    }
    return table;
  }

  /** The columns that the model does not declare. A field with `initial` may read its own column, so that counts too. */
  private async others({ shape, relation, options, id, slots, embedded }: Table): Promise<Slot[]> {
    const fields = shape.fields.flatMap(({ name, initial }) =>
      initial ? [] : findColumn(relation, options.columns?.[name] ?? name),
    );
    const declared = [id, ...fields, ...embedded.map(({ column }) => column)];
    const columns = [...relation.columns.values()].filter((each) => !declared.includes(each));
    const spelt = columns.map(({ name }) => name);
    const keys = columns.length ? await resultNames(this.session, spelt) : [];
    // A column that is called `id` must not stand in for the one that `columns.id` names.
    const members = ["id", ...[...shape.associations, ...slots].map(({ name }) => name)];
    return columns
      .map((column, at) => ({ name: keys[at] as string, column }))
      .filter(({ name }) => !members.includes(name));
  }

  private async find(name: string): Promise<Relation | undefined> {
    if (!this.relations.has(name)) this.relations.set(name, await introspect(this.session, name));
    return this.relations.get(name);
  }

  private async relation(name: string, purpose: string, otherwise: string): Promise<Relation> {
    const relation = await this.find(name);
    if (relation) return relation;
    throw new UsageError(`There is no table "${name}" for ${purpose}. Create it in a migration, or ${otherwise}.`);
  }

  private optionsOf({ name }: Shape): TableOptions {
    const options = this.options.models?.[name] ?? {};
    checkOptions(`models.${name}`, options, ["table", "columns", "where", "softDelete", "foreignKeys", "joinTables"]);
    return options;
  }

  private tableName(shape: Shape): string {
    return this.optionsOf(shape).table ?? pluralName(shape.name).replaceAll("-", "_");
  }

  private storedFields({ name, fields }: Shape): Field[] {
    const stored = fields.filter(isStored);
    const file = stored.find((field) => typeOf(field).file);
    if (!file || this.options.files) return stored;
    throw new UsageError(
      `${name}.${file.name} is a file, which needs somewhere to go: kyselyStore(db, Model, { files: { save, remove } }).`,
    );
  }

  private async table(shape: Shape, alternative = ""): Promise<Table> {
    const known = this.tables.get(shape);
    if (known) return known;
    const { name, version } = shape as ServerShape;
    const options = this.optionsOf(shape);
    const associations = shape.associations.map((each) => each.name);
    checkOptions(`models.${name}.foreignKeys`, options.foreignKeys ?? {}, associations);
    const fix = setting(shape, "table") + alternative;
    const relation = await this.relation(this.tableName(shape), `the model ${name}`, fix);
    const columnName = (field: string): string => options.columns?.[field] ?? field;
    const column = (field: string): Column =>
      required(relation, columnName(field), `${name}.${field}`, setting(shape, `columns.${field}`));
    const versioned = version === "lock_version" ? findColumn(relation, columnName(version)) : column(version);
    const table: Table = {
      shape,
      relation,
      options,
      id: column("id"),
      version: versioned && { name: version, column: versioned },
      slots: [],
      conditions: [],
      links: [],
      embedded: [],
      joins: [],
      referrers: [],
      others: [],
    };
    checkVersion(table);
    this.tables.set(shape, table);
    for (const field of this.storedFields(shape)) {
      const isIdList = field.list && ID_LIST.test(field.name) && !findColumn(relation, columnName(field.name));
      if (isIdList || options.joinTables?.[field.name]) table.joins.push(await this.join(table, field));
      else table.slots.push({ name: field.name, field, column: column(field.name) });
    }
    table.conditions.push(...conditionsOf(`models.${name}.where`, options.where, (key) => slotNamed(table, key)));
    table.softDelete = softDeleteOf(table);
    if (table.softDelete) table.conditions.push(table.softDelete);
    for (const association of storedAssociations(shape)) {
      if (!(await this.isEmbedded(table, association))) table.links.push(await this.link(table, association));
      else table.embedded.push({ ...this.embedded(association), column: column(association.name) });
    }
    return table;
  }

  private async join({ shape, relation: owner, options }: Table, field: Field): Promise<Join> {
    const given = options.joinTables?.[field.name] ?? {};
    const names = typeof given === "string" ? { table: given } : given;
    const [purpose, key] = [`${shape.name}.${field.name}`, `joinTables.${field.name}`];
    const option = `models.${shape.name}.${key}`;
    checkOptions(option, names, ["table", "foreignKey", "otherKey", "where"]);
    const other = field.name.replace(ID_LIST, "");
    const name = names.table ?? joinTableName(owner.name, pluralName(other));
    const relation = await this.relation(name, purpose, setting(shape, key));
    const column = (part: string, name: string): Column =>
      required(relation, name, purpose, setting(shape, `${key}.${part}`));
    const foreignKey = column("foreignKey", names.foreignKey ?? `${shape.name}_id`);
    const otherKey = column("otherKey", names.otherKey ?? `${other}_id`);
    const conditions = conditionsOf(`${option}.where`, names.where, (name) => ({
      name,
      column: column("where", name),
    }));
    for (const each of [foreignKey, otherKey]) warnIfPolymorphic(shape, key, relation, each, conditions);
    return { field, relation, foreignKey, otherKey, conditions };
  }

  /** A column of the association's name may hold something else, so a table that fits comes first. */
  private async isEmbedded({ shape, relation, options }: Table, association: Association): Promise<boolean> {
    const { name, model, belongsTo } = association;
    if (belongsTo || options.foreignKeys?.[name]) return false;
    if (options.columns?.[name]) return true;
    const kind = findColumn(relation, name)?.kind;
    if (kind !== "json" && kind !== "text") return false;
    const child = await this.find(this.tableName(model));
    return !child || !findColumn(child, defaultKey(shape, association));
  }

  private embedded(association: Association): Embedded {
    const known = this.embeddings.get(association);
    if (known) return known;
    const { model } = association;
    const reference = model.associations.find(({ belongsTo }) => belongsTo);
    if (reference) {
      throw new UsageError(
        `${model.name} is kept as JSON, so ${reference.name} cannot be a belongsTo. Use an id field.`,
      );
    }
    this.storedFields(model);
    const embedded: Embedded = { association, keys: this.optionsOf(model).columns ?? {}, nested: [] };
    this.embeddings.set(association, embedded);
    embedded.nested.push(...storedAssociations(model).map((each) => this.embedded(each)));
    return embedded;
  }

  private async link(parent: Table, association: Association): Promise<Link> {
    const { shape, options } = parent;
    const { name, model, orderBy, belongsTo } = association;
    const [purpose, key] = [`${shape.name}.${name}`, `foreignKeys.${name}`];
    const given = options.foreignKeys?.[name] ?? {};
    const names = typeof given === "string" ? { column: given } : given;
    checkOptions(`models.${shape.name}.${key}`, names, ["column", "where"]);
    const elsewhere =
      `. To keep ${purpose} as JSON, name its column in models.${shape.name}.columns.${name}. ` +
      "If it is not to be stored, declare it with virtual: true";
    const table = await this.table(model, belongsTo ? "" : elsewhere);
    const holder = (belongsTo ? parent : table).relation;
    const column = required(holder, names.column ?? defaultKey(shape, association), purpose, setting(shape, key));
    const own = conditionsOf(`models.${shape.name}.${key}.where`, names.where, (each) => slotNamed(table, each));
    const orderColumn = orderBy && (table.options.columns?.[orderBy] ?? orderBy);
    const order = orderColumn
      ? { name: orderBy, column: required(table.relation, orderColumn, `the order of ${purpose}`, "change orderBy") }
      : undefined;
    const conditions = [...table.conditions, ...own];
    const link: Link = { association, table, conditions, order, [belongsTo ? "reference" : "foreignKey"]: column };
    checkLink(parent, link);
    if (belongsTo) table.referrers.push({ relation: holder, column });
    warnIfPolymorphic(shape, key, holder, column, belongsTo ? parent.conditions : conditions);
    return link;
  }
}
