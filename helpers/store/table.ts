import { underscore } from "../model/inflect.js";
import type { Association, Field, Shape } from "../model/shape.js";
import { unknownName } from "../model/usage-error.js";
import type { Column, Relation } from "./introspect.js";
import type { TableOptions } from "./options.js";

/** One property of a record, and the column behind it. */
export interface Slot {
  readonly name: string;
  readonly column: Column;
  readonly field?: Field;
}

/** An association, and the child's column that points at its parent. */
export interface Link {
  readonly association: Association;
  readonly table: Table;
  readonly foreignKey: Column;
  readonly order: Slot | undefined;
}

/** A list of ids, and the table that holds it. */
export interface Join {
  readonly field: Field;
  readonly relation: Relation;
  readonly foreignKey: Column;
  readonly otherKey: Column;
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
  readonly links: Link[];
  readonly joins: Join[];
  /** On the root: the columns that are no field. */
  readonly others: Slot[];
}

export function isStored({ virtual, implied, type }: Field): boolean {
  return !virtual && !implied && type !== "password";
}

export function findColumn(relation: Relation, name: string): Column | undefined {
  return relation.columns.get(name) ?? relation.columns.get(underscore(name).replaceAll("-", "_"));
}

export function slotOf(table: Table, name: string): Slot | undefined {
  const named = (slot: Slot): boolean => slot.name === name;
  const known = table.slots.find(named) ?? table.others.find(named);
  const column = findColumn(table.relation, table.options.columns?.[name] ?? name);
  return known ?? (column && { name, column, field: table.slots.find((slot) => slot.column === column)?.field });
}

/** The slot for a field's or a column's name, as `scope`, `set`, `sort` and `filter` give it. */
export function slotNamed(table: Table, name: string): Slot {
  const slot = slotOf(table, name);
  if (slot) return slot;
  throw unknownName(`The table ${table.relation.name}`, "column", name, [...table.relation.columns.keys()]);
}

/** The associations that make a tree. */
export function ownLinks(table: Table): Link[] {
  return table.links.filter((link) => link.table === table);
}
