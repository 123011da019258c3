import { underscore } from "../../model/inflect.js";
import { looseName } from "../../model/loose-name.js";
import type { Association, Field, Shape } from "../../model/shape.js";
import { unknownName } from "../../model/usage-error.js";
import type { TableOptions } from "../options.js";
import type { Column, Relation } from "./introspect.js";

/** One property of a record, and the column behind it. */
export interface Slot {
  readonly name: string;
  readonly column: Column;
  readonly field?: Field;
}

/** A value that a column must have. It limits every read and write, and a new row gets it. */
export interface Condition {
  readonly slot: Slot;
  readonly value: unknown;
  /** The column must have any other value. */
  readonly not?: boolean;
}

/** The rows of a table that a read or a write may reach: the records in a scope, or the rows of an association. */
export interface RowSet {
  readonly table: Table;
  /** The conditions that the rows meet, with those of their table. */
  readonly conditions: readonly Condition[];
  /** The column that points at each row's parent. */
  readonly foreignKey?: Column;
  /** For a `belongsTo`, the parent's column that points at the row. */
  readonly reference?: Column;
  readonly order?: Slot;
}

/** An association that is kept in another table. */
export interface Link extends RowSet {
  readonly association: Association;
}

/** An association that is kept as JSON: in a column, or under a key of a row that is itself JSON. */
export interface Embedded {
  readonly association: Association;
  /** The JSON's keys by field name, where they differ. */
  readonly keys: Readonly<Record<string, string>>;
  readonly nested: Embedded[];
}

/** A list of ids, and the table that holds it. */
export interface Join {
  readonly field: Field;
  readonly relation: Relation;
  readonly foreignKey: Column;
  readonly otherKey: Column;
  readonly conditions: readonly Condition[];
}

/** A model, matched to its table. */
export interface Table {
  readonly shape: Shape;
  readonly relation: Relation;
  readonly options: TableOptions;
  readonly id: Column;
  /** The fields that have a column. */
  readonly slots: Slot[];
  readonly version: Slot | undefined;
  readonly conditions: Condition[];
  /** The condition that a row stops meeting when it is deleted. */
  softDelete?: Condition;
  readonly links: Link[];
  readonly embedded: (Embedded & { readonly column: Column })[];
  readonly joins: Join[];
  /** The columns through which `belongsTo` associations point at this table. */
  readonly referrers: { readonly relation: Relation; readonly column: Column }[];
  /** The columns that are no field: on the root, and where `initial` may read them. */
  readonly others: Slot[];
}

/** Whether a model needs its rows' undeclared values too. */
export function readsRecord({ fields }: Shape): boolean {
  return fields.some(({ initial }) => initial);
}

/** The one of `names` that is `name`, preferring its own spelling, then snake_case. */
export function findName(names: readonly string[], name: string): string | undefined {
  const exact = [name, underscore(name).replaceAll("-", "_")].find((each) => names.includes(each));
  const loose = looseName(name);
  return exact ?? names.find((each) => looseName(each) === loose);
}

export function findColumn({ columns }: Relation, name: string): Column | undefined {
  return columns.get(name) ?? columns.get(findName([...columns.keys()], name) as string);
}

/** The slot for a field's or a column's name, under the name that a record has it by. */
export function slotOf(table: Table, name: string): Slot | undefined {
  const find = (test: (slot: Slot) => boolean): Slot | undefined => table.slots.find(test) ?? table.others.find(test);
  const known = find((slot) => slot.name === name);
  if (known) return known;
  const column = findColumn(table.relation, table.options.columns?.[name] ?? name);
  return column && (find((slot) => slot.column === column) ?? { name, column });
}

/** The same for a name that `scope`, `set`, `sort` or `filter` gives. */
export function slotNamed(table: Table, name: string): Slot {
  const slot = slotOf(table, name);
  if (slot) return slot;
  throw unknownName(`The table ${table.relation.name}`, "column", name, [...table.relation.columns.keys()]);
}

/** The associations that make a tree. */
export function ownLinks(table: Table): (Link & { foreignKey: Column })[] {
  return table.links.filter((link): link is Link & { foreignKey: Column } => link.table === table && !!link.foreignKey);
}

/** Whether a field offers the parents that a stored row may move to. Any other could be someone else's. */
export function isMovable({ table, foreignKey }: RowSet): boolean {
  return table.slots.some(({ column, field }) => column === foreignKey && !!field?.options);
}

/** Whether other rows find this table's rows by their id alone. */
export function isPointedAt({ links, joins, referrers }: Table): boolean {
  return links.some(({ foreignKey }) => foreignKey) || joins.length > 0 || referrers.length > 0;
}
