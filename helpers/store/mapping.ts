import { pluralName, underscore } from "../model/inflect.js";
import type { Association, Field, ServerShape, Shape } from "../model/shape.js";
import { checkOptions, UsageError, unknownName } from "../model/usage-error.js";
import { type Column, introspect, type Relation, resultNames } from "./introspect.js";
import type { KyselyStoreOptions } from "./options.js";
import type { Session } from "./session.js";
import { findColumn, isStored, type Join, type Link, type Table } from "./table.js";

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

function setting({ name }: Shape, key: string): string {
  return `set models.${name}.${key} in kyselyStore's options`;
}

/** Matches a model and those nested in it to their tables. */
export class Mapping {
  readonly tables = new Map<Shape, Table>();

  constructor(
    private readonly session: Session,
    private readonly options: KyselyStoreOptions,
  ) {}

  async root(model: ServerShape): Promise<Table> {
    const table = await this.table(model);
    const names = [...new Set([...this.tables.keys()].map(({ name }) => name))];
    const stray = Object.keys(this.options.models ?? {}).find((name) => !names.includes(name));
    if (stray) throw unknownName(`The store of ${model.name}`, "model", stray, names);
    const fields = model.fields.map(({ name }) => findColumn(table.relation, table.options.columns?.[name] ?? name));
    const others = [...table.relation.columns.values()].filter((each) => each !== table.id && !fields.includes(each));
    const spelt = others.map(({ name }) => name);
    const keys = others.length ? await resultNames(this.session.db, spelt) : [];
    table.others.push(...others.map((column, index) => ({ name: keys[index] as string, column })));
    return table;
  }

  private async relation(name: string, purpose: string, otherwise: string): Promise<Relation> {
    const relation = await introspect(this.session, name);
    if (relation) return relation;
    throw new UsageError(`There is no table "${name}" for ${purpose}. Create it in a migration, or ${otherwise}.`);
  }

  private async table(shape: Shape): Promise<Table> {
    const known = this.tables.get(shape);
    if (known) return known;
    const { name, version } = shape as ServerShape;
    const options = this.options.models?.[name] ?? {};
    checkOptions(`models.${name}`, options, ["table", "columns", "foreignKeys", "joinTables"]);
    const associations = shape.associations.map((each) => each.name);
    checkOptions(`models.${name}.foreignKeys`, options.foreignKeys ?? {}, associations);
    const tableName = options.table ?? pluralName(name).replaceAll("-", "_");
    const relation = await this.relation(tableName, `the model ${name}`, setting(shape, "table"));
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
      links: [],
      joins: [],
      others: [],
    };
    this.tables.set(shape, table);
    for (const field of shape.fields.filter(isStored)) {
      if (field.type === "file" && !this.options.files) {
        throw new UsageError(
          `${name}.${field.name} is a file, which needs somewhere to go: kyselyStore(db, Model, { files: { save, remove } }).`,
        );
      }
      const isIdList = field.list && ID_LIST.test(field.name) && !findColumn(relation, columnName(field.name));
      if (isIdList || options.joinTables?.[field.name]) table.joins.push(await this.join(table, field));
      else table.slots.push({ name: field.name, field, column: column(field.name) });
    }
    for (const association of shape.associations) table.links.push(await this.link(table, association));
    return table;
  }

  private async join({ shape, relation: owner, options }: Table, field: Field): Promise<Join> {
    const given = options.joinTables?.[field.name] ?? {};
    const names = typeof given === "string" ? { table: given } : given;
    const [purpose, key] = [`${shape.name}.${field.name}`, `joinTables.${field.name}`];
    checkOptions(`models.${shape.name}.${key}`, names, ["table", "foreignKey", "otherKey"]);
    const other = field.name.replace(ID_LIST, "");
    const name = names.table ?? joinTableName(owner.name, pluralName(other));
    const relation = await this.relation(name, purpose, setting(shape, key));
    const column = (option: "foreignKey" | "otherKey", model: string): Column =>
      required(relation, names[option] ?? `${model}_id`, purpose, setting(shape, `${key}.${option}`));
    return { field, relation, foreignKey: column("foreignKey", shape.name), otherKey: column("otherKey", other) };
  }

  private async link({ shape, options, links }: Table, association: Association): Promise<Link> {
    const { name, model, orderBy } = association;
    const table = await this.table(model);
    const [purpose, fix] = [`${shape.name}.${name}`, setting(shape, `foreignKeys.${name}`)];
    const key = options.foreignKeys?.[name] ?? (model.name === shape.name ? "parent_id" : `${shape.name}_id`);
    const foreignKey = required(table.relation, key, purpose, fix);
    const twin = links.find(
      (link) => link.table.relation.name === table.relation.name && link.foreignKey.name === foreignKey.name,
    );
    if (twin) {
      throw new UsageError(
        `${purpose} and ${twin.association.name} would hold the same rows, through ${table.relation.name}.` +
          `${foreignKey.name}. Give each a column of its own, and ${fix}.`,
      );
    }
    const column = orderBy && (table.options.columns?.[orderBy] ?? orderBy);
    const order = column
      ? { name: orderBy, column: required(table.relation, column, `the order of ${purpose}`, "change orderBy") }
      : undefined;
    return { association, table, foreignKey, order };
  }
}
