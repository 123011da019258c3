import type { Changes, RowChanges } from "../../model/form/changes.js";
import { type Association, type Data, type Field, type Id, type Shape, toArray } from "../../model/shape.js";
import { isStored } from "../../model/types/cast.js";
import { UsageError } from "../../model/usage-error.js";
import { type Edits, type EmbeddedWrite, embeddedId } from "../embedded.js";
import type { Column } from "../schema/introspect.js";
import type { Embedded, RowSet, Table } from "../schema/table.js";
import type { Cells } from "../sql/statements.js";

/** Where a row is: in which set, and under which parent. */
export interface RowLocation {
  readonly set: RowSet;
  readonly table: Table;
  readonly parentId?: unknown;
  /** The id that the row has at this point of the save. A new row has none until it is inserted. */
  id?: Id;
}

/** A row to insert or update. */
export interface Write extends RowLocation {
  /** The form's model for this row, which may be derived from the table's. */
  readonly shape: Shape;
  readonly path: string;
  /** A record has none. */
  readonly parent?: Write;
  /** The row as the transaction found it. A new row has none. */
  readonly stored?: Data;
  /** The changed values by field name. */
  readonly fields: Data;
  /** The changes to its associations that are kept as JSON. */
  readonly edits: Edits;
  /** The `belongsTo` keys that change, each with its new row or null. */
  readonly references: Map<Column, Write | null>;
  /** The values that the server decides, whatever the form says. */
  readonly decided: Map<Column, unknown>;
  readonly cells: Cells;
}

/** A row to delete. */
export interface Removal extends RowLocation {
  readonly stored: Data;
  /** The path of the row that the visitor removed, which may be above this one. */
  readonly path: string;
  readonly depth: number;
}

type RowLists = Changes["rows"][string];

function undeclared({ name: model }: Shape, name: string): UsageError {
  return new UsageError(
    `The form has ${model}.${name}, but the store's model does not. Give kyselyStore the full model, ` +
      "or declare it with virtual: true.",
  );
}

function storedFields(full: Shape, shape: Shape, { fields }: Changes, orderBy: string | undefined): Data {
  const kept: Data = {};
  for (const name in fields) {
    const named = (field: Field): boolean => field.name === name;
    const declared = (shape.fields.find(named) ?? full.fields.find(named)) as Field | undefined;
    if (declared && !isStored(declared)) continue;
    const field = full.fields.find(named);
    if (!field && name !== orderBy) throw undeclared(full, name);
    if (!field || isStored(field)) kept[name] = fields[name];
  }
  return kept;
}

/** The form's associations that have changes to store. */
function changedAssociations(full: Shape, shape: Shape, { rows }: Changes): [Association, RowLists][] {
  return shape.associations.flatMap((association): [Association, RowLists][] => {
    const lists = rows[association.name];
    const isVirtual = full.associations.some(({ name, virtual }) => virtual && name === association.name);
    return lists && !isVirtual && Object.values(lists).some(({ length }) => length) ? [[association, lists]] : [];
  });
}

function named<T extends { association: Association }>(all: readonly T[], name: string): T | undefined {
  return all.find(({ association }) => association.name === name);
}

/** A form's changes as flat lists of rows, checked against the record as it is stored now. */
export class Plan {
  /** Parents come before their rows. */
  readonly writes: Write[] = [];
  readonly removals: Removal[] = [];
  /** Removed `belongsTo` rows. They are deleted last, unless something still points at them. */
  readonly unlinked: Removal[] = [];
  readonly embeddedWrites: EmbeddedWrite[] = [];
  readonly embeddedRemovals: [Embedded, Data][] = [];
  /** The form changes a row that is gone, or adds a `hasOne` that is there now. */
  outdated = false;

  /** Pairs each change with the stored row that it is about. */
  private match(
    { many }: Association,
    value: unknown,
    { created, updated, removed }: RowLists,
  ): Record<"removed" | "written", [RowChanges, Data | undefined][]> {
    const held = new Map(toArray<Data>(value as Data).map((row) => [String(row.id), row]));
    const gone = removed.flatMap((change): [RowChanges, Data][] => {
      const found = held.get(String(change.id));
      held.delete(String(change.id));
      return found ? [[change, found]] : [];
    });
    const found = updated.filter(({ id }) => held.has(String(id)));
    if (found.length < updated.length || (!many && created.length && held.size)) this.outdated = true;
    const storedOf = ({ id }: RowChanges): Data | undefined => (id === undefined ? undefined : held.get(String(id)));
    return { removed: gone, written: [...found, ...created].map((change) => [change, storedOf(change)]) };
  }

  write(set: RowSet, shape: Shape, changes: Changes, path: string, stored?: Data, parent?: Write): Write {
    const { table } = set;
    const write: Write = {
      set,
      table,
      shape,
      path,
      stored,
      parent,
      id: stored?.id as Id,
      parentId: parent?.id,
      fields: storedFields(table.shape, shape, changes, set.order?.name),
      edits: new Map(),
      references: new Map(),
      decided: new Map(),
      cells: new Map(),
    };
    this.writes.push(write);
    for (const [association, lists] of changedAssociations(table.shape, shape, changes)) {
      const { name } = association;
      const link = named(table.links, name);
      if (link) this.writeRows(link, association, stored?.[name], lists, write);
      else this.edit(write, table.shape, table.embedded, association, lists);
    }
    return write;
  }

  /** Plans the changes to one association, whose stored rows are `value`. Without a parent, they are records. */
  writeRows(set: RowSet, association: Association, value: unknown, lists: RowLists, parent?: Write): void {
    const { table, reference } = set;
    const { removed, written } = this.match(association, value, lists);
    for (const [{ path }, stored = {}] of removed) {
      const removal = { set, table, stored, path, id: stored.id as Id, parentId: parent?.id, depth: depthOf(parent) };
      if (!reference) this.remove(removal);
      else {
        // Without `allowDestroy`, only a `when` removes the row, and it may not delete another record.
        if (association.allowDestroy) this.unlinked.push(removal);
        parent?.references.set(reference, null);
      }
    }
    for (const [change, stored] of written) {
      const write = this.write(set, association.model, change, change.path, stored, parent);
      if (reference && !stored) parent?.references.set(reference, write);
    }
  }

  private edit(
    parent: Pick<Write, "stored" | "edits">,
    full: Shape,
    all: readonly Embedded[],
    association: Association,
    lists: RowLists,
  ): void {
    const embedded = named(all, association.name);
    if (!embedded) throw undeclared(full, association.name);
    const { model, orderBy } = embedded.association;
    const { removed, written } = this.match(association, parent.stored?.[association.name], lists);
    const writes = written.map(([change, stored]) => {
      const fields = storedFields(model, association.model, change, orderBy);
      const id = embeddedId(embedded, fields, stored);
      const write: EmbeddedWrite = { embedded, path: change.path, id, stored, fields, edits: new Map() };
      this.embeddedWrites.push(write);
      for (const below of changedAssociations(model, association.model, change)) {
        this.edit(write, model, embedded.nested, ...below);
      }
      return write;
    });
    const gone = removed.map(([, stored]) => stored as Data);
    for (const stored of gone) this.removeEmbedded(embedded, stored);
    parent.edits.set(embedded, { writes, removed: new Set(gone) });
  }

  private removeEmbedded(embedded: Embedded, stored: Data): void {
    this.embeddedRemovals.push([embedded, stored]);
    this.removeAllEmbedded(embedded.nested, stored);
  }

  private removeAllEmbedded(all: readonly Embedded[], parent: Data): void {
    for (const each of all)
      for (const row of toArray<Data>(parent[each.association.name] as Data)) this.removeEmbedded(each, row);
  }

  /**
   * Follows the store's model, since the form's may leave out associations. A row that is only marked as deleted can
   * be brought back, so the rows below it stay unless they can be marked too.
   */
  remove(removal: Removal): void {
    const pending: [Removal, isBelowMarked: boolean][] = [[removal, false]];
    for (const [each, isBelowMarked] of pending) {
      const { table, stored, path, id, depth } = each;
      const stays = isBelowMarked || !!table.softDelete;
      if (table.softDelete || !stays) this.removals.push(each);
      if (!stays) this.removeAllEmbedded(table.embedded, stored);
      for (const set of table.links.filter(({ foreignKey }) => foreignKey)) {
        for (const row of toArray<Data>(stored[set.association.name] as Data)) {
          const below = { set, table: set.table, stored: row, path, id: row.id as Id, parentId: id, depth: depth + 1 };
          pending.push([below, stays]);
        }
      }
    }
  }
}

function depthOf(parent: Write | undefined): number {
  return parent ? depthOf(parent.parent) + 1 : 0;
}
