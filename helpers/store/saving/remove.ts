import { sql } from "kysely";
import { toArray } from "../../model/shape.js";
import { violationOf } from "../database/failures.js";
import type { Session, Sql } from "../database/session.js";
import { groupBy } from "../group-by.js";
import { cascadesFrom } from "../schema/cascades.js";
import { sharedIdError } from "../schema/mapping-checks.js";
import type { Condition, RowSet, Table } from "../schema/table.js";
import { allOf, among, atPlaces, conditionsSql } from "../sql/conditions.js";
import { removeAll } from "../sql/row-counts.js";
import { encode, selected } from "../sql/values.js";
import { stamps } from "./cells.js";
import type { Plan, Removal } from "./plan.js";
import { findRowErrors, Refusal } from "./refusal.js";

/** Rows that one statement can write: those of one set at one level. The lowest level comes first. */
export function inLevels<T extends { set: RowSet }>(rows: readonly T[], levelOf: (row: T) => number): T[][] {
  const levels = [...groupBy(rows, levelOf)].sort(([a], [b]) => a - b);
  return levels.flatMap(([, level]) => [...groupBy(level, (row) => row.set).values()]);
}

function softDeletion({ relation, version }: Table, { slot, value, not }: Condition, postgres: boolean): Sql {
  const now = Date.now();
  const cells = new Map(stamps(relation, false, now));
  cells.set(slot.column, encode(slot, not ? value : new Date(now).toISOString(), postgres));
  if (version?.column.kind === "integer")
    cells.set(version.column, sql`coalesce(${sql.id(version.column.name)}, 0) + 1`);
  return sql`update ${relation.ref} set ${sql.join([...cells].map(([{ name }, cell]) => sql`${sql.id(name)} = ${cell}`))}`;
}

async function deleteRows(session: Session, rows: readonly Removal[]): Promise<void> {
  const { postgres } = session;
  const { table } = rows[0] as Removal;
  const { softDelete } = table;
  const ids = rows.map(({ id }) => id);
  for (const { relation, foreignKey, conditions, field } of softDelete ? [] : table.joins) {
    const where = allOf([among(foreignKey, ids, postgres), ...conditionsSql(conditions, postgres)]);
    await removeAll(session, relation, where, rows.flatMap(({ stored }) => toArray(stored[field.name])).length);
  }
  const statement = softDelete && softDeletion(table, softDelete, postgres);
  const count = await removeAll(session, table.relation, atPlaces(rows, postgres), rows.length, statement);
  if (count > rows.length) throw sharedIdError(table);
}

/** Deletes rows, the deepest first, or refuses with those that the database keeps. */
export async function removeRows(session: Session, removals: readonly Removal[]): Promise<void> {
  let pending = inLevels(removals, ({ depth }) => depth).reverse();
  // A row may be held only by another that goes too, so refused ones are tried again while any succeed.
  for (let before = Number.POSITIVE_INFINITY; pending.length && pending.length < before; ) {
    before = pending.length;
    const refused: typeof pending = [];
    for (const rows of pending) if (await session.attempt(() => deleteRows(session, rows))) refused.push(rows);
    pending = refused;
  }
  const rowErrors: [Removal, Error][] = [];
  for (const rows of pending) await findRowErrors(session, rows, (some) => deleteRows(session, some), rowErrors);
  const codes = new Map<string, string>();
  for (const [{ path }, error] of rowErrors) {
    const violation = violationOf(error);
    // No value is sent with a delete, so a bad one is a fault in a view or a trigger.
    if (violation === "value") throw error;
    if (!codes.has(path)) codes.set(path, violation === "blocked" ? "blocked" : "in_use");
  }
  if (codes.size) throw new Refusal([...codes]);
}

/** Adds to the plan's removals each unlinked `belongsTo` row that neither the store's tables nor a cascade holds on to. */
export async function planUnlinked(session: Session, plan: Plan): Promise<Removal[]> {
  const { postgres } = session;
  const before = plan.removals.length;
  for (const [table, rows] of groupBy(plan.unlinked, (row) => row.table)) {
    const unused = new Map(rows.map((row) => [String(row.id), row]));
    for (const { relation, column } of table.referrers) {
      const used = await session.run(sql`select distinct ${selected(column, postgres)} as id from ${relation.ref}
        where ${among(column, [...unused.keys()], postgres)}`);
      for (const { id } of used) unused.delete(String(id));
    }
    for (const cascades of await cascadesFrom(session, table)) {
      const used = await session.run(sql`select ${selected(table.id, postgres)} as id from ${table.relation.ref}
        where ${among(table.id, [...unused.keys()], postgres)} and ${cascades}`);
      for (const { id } of used) unused.delete(String(id));
    }
    for (const row of unused.values()) plan.remove(row);
  }
  return plan.removals.slice(before);
}
