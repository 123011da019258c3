import type { Changes, RowChanges } from "../model/form/changes.js";
import { type Data, type Field, type Id, type Shape, toArray } from "../model/shape.js";
import { UsageError } from "../model/usage-error.js";
import type { Cells } from "./statements.js";
import { isStored, type Link, type Table } from "./table.js";

/** A row to insert or update. */
export interface Write {
  readonly table: Table;
  /** The form's model for this row, which may be derived from the table's. */
  readonly shape: Shape;
  readonly path: string;
  readonly depth: number;
  readonly parent?: Write;
  readonly link?: Link;
  /** The row as the transaction found it. A new row has none. */
  readonly stored?: Data;
  /** The changed values by field name. */
  readonly fields: Data;
  readonly cells: Cells;
  id?: Id;
}

/** A row to delete. */
export interface Removal {
  readonly table: Table;
  readonly stored: Data;
  /** That of the row which the visitor removed, so perhaps an ancestor's. */
  readonly path: string;
  readonly depth: number;
}

function undeclared(table: Table, name: string): UsageError {
  const model = table.shape.name;
  return new UsageError(
    `The form has ${model}.${name}, but the store's model does not. Give kyselyStore the full model, ` +
      "or declare the field with virtual: true.",
  );
}

function storedFields(table: Table, shape: Shape, { fields }: Changes, link: Link | undefined): Data {
  const kept: Data = {};
  for (const name in fields) {
    const named = (field: Field): boolean => field.name === name;
    const declared = (shape.fields.find(named) ?? table.shape.fields.find(named)) as Field | undefined;
    if (declared && !isStored(declared)) continue;
    const field = table.shape.fields.find(named);
    if (!field && name !== link?.order?.name) throw undeclared(table, name);
    if (!field || isStored(field)) kept[name] = fields[name];
  }
  return kept;
}

/** A form's changes as flat lists of rows, checked against the record as it is stored now. */
export class Plan {
  /** Parents come before their rows. */
  readonly writes: Write[] = [];
  readonly removals: Removal[] = [];
  /** The form changes a row that is gone, or adds a `hasOne` that is there now. */
  outdated = false;

  write(row: Omit<Write, "fields" | "cells">, changes: Changes): Write {
    const { table, shape, stored, link } = row;
    const parent: Write = {
      ...row,
      id: stored?.id as Id,
      fields: storedFields(table, shape, changes, link),
      cells: new Map(),
    };
    const depth = row.depth + 1;
    this.writes.push(parent);
    for (const { name, model, many } of shape.associations) {
      const { created = [], updated = [], removed = [] } = changes.rows[name] ?? {};
      if (!created.length && !updated.length && !removed.length) continue;
      const link = table.links.find(({ association }) => association.name === name);
      if (!link) throw undeclared(table, name);
      const held = new Map(toArray<Data>(stored?.[name] as Data).map((child) => [String(child.id), child]));
      const find = ({ id }: RowChanges): Data | undefined => (id === undefined ? undefined : held.get(String(id)));
      for (const child of removed) {
        const found = find(child);
        if (found) this.remove({ table: link.table, stored: found, path: child.path, depth });
        held.delete(String(child.id));
      }
      if (!many && created.length && held.size) this.outdated = true;
      for (const child of [...updated, ...created]) {
        const found = find(child);
        if (child.id !== undefined && !found) this.outdated = true;
        else
          this.write({ table: link.table, shape: model, path: child.path, depth, parent, link, stored: found }, child);
      }
    }
    return parent;
  }

  /** Follows the store's model, since the form's may leave out associations. */
  remove(removal: Removal): void {
    const pending = [removal];
    for (const each of pending) {
      this.removals.push(each);
      for (const { association, table } of each.table.links) {
        for (const stored of toArray<Data>(each.stored[association.name] as Data)) {
          pending.push({ table, stored, path: each.path, depth: each.depth + 1 });
        }
      }
    }
  }
}
