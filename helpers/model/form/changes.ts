import { blankOf } from "../rules/conditions.js";
import { type Data, type Field, type Id, isLocked } from "../shape.js";
import { alike, same } from "../types/cast.js";
import { storedPosition } from "./reading/positions.js";
import type { Row } from "./row.js";

/** What a save must write. Virtual fields and associations are left out. */
export interface Changes {
  /** The fields whose values changed. For a new record, those that were given a value. */
  readonly fields: Data;
  /** Every association, by name. A `hasOne` is a collection of at most one. */
  readonly rows: Readonly<Record<string, Readonly<Record<"created" | "updated" | "removed", readonly RowChanges[]>>>>;
}

/** A child row's changes. Its `fields` include the `orderBy` column. A removed row lists its own rows as removed. */
export interface RowChanges extends Changes {
  readonly key: string;
  /** The row's error path, such as `questions[7]`. */
  readonly path: string;
  /** Absent on a created row. */
  readonly id?: Id;
}

/** A visitor must not get round a lock by hiding its field. A blank of another kind is left as it is stored. */
function needsClearing({ persisted, stored }: Row, field: Field): boolean {
  const value = stored?.[field.name];
  return !persisted || (!isLocked(field, true, value) && !alike(field, value, blankOf(field)));
}

function changedFields(row: Row): Data {
  const fields: Data = {};
  for (const field of row.shape.fields) {
    const { name } = field;
    const value = row.values[name];
    if (value === undefined || field.virtual || row.uncomputed?.has(name)) continue;
    if (row.hidden?.has(name) ? !needsClearing(row, field) : row.failures?.has(name)) continue;
    const given = value !== null || row.raw?.[name] !== undefined;
    if (row.persisted ? !same(field, value, row.stored?.[name]) : given) fields[name] = value;
  }
  const orderBy = row.association?.orderBy;
  if (orderBy && row.position !== undefined && row.position !== storedPosition(row)) fields[orderBy] = row.position;
  return fields;
}

export function isEmpty({ fields, rows }: Changes): boolean {
  const lists = Object.values(rows).flatMap((change) => Object.values(change));
  return !Object.keys(fields).length && lists.every((list) => !list.length);
}

export function changesOf(row: Row, gone = false): Changes {
  const rows: Record<string, Record<"created" | "updated" | "removed", RowChanges[]>> = {};
  for (const { name, virtual } of row.shape.associations) {
    if (virtual) continue;
    const lists: (typeof rows)[string] = { created: [], updated: [], removed: [] };
    rows[name] = lists;
    for (const child of row.rows(name)) {
      const { key, path, id } = child;
      const removed = gone || child.removed || !!row.hidden?.has(name);
      if (removed ? id === undefined : child.skipped) continue;
      const changes = changesOf(child, removed);
      if (id === undefined) lists.created.push({ key, path, ...changes });
      else if (removed || !isEmpty(changes)) lists[removed ? "removed" : "updated"].push({ key, path, id, ...changes });
    }
  }
  return { fields: gone ? {} : changedFields(row), rows };
}
