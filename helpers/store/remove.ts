import { sql } from "kysely";
import { among } from "./conditions.js";
import type { Removal } from "./plan.js";
import { groupBy } from "./read.js";
import { culpritsIn, Refusal } from "./refusal.js";
import type { Session } from "./session.js";
import type { Table } from "./table.js";

/** Rows that one statement can write: those of one table at one depth. The shallowest come first. */
export function inLevels<T extends { table: Table; depth: number }>(rows: readonly T[]): [Table, T[]][] {
  const levels = [...groupBy(rows, (row) => row.depth)].sort(([a], [b]) => a - b);
  return levels.flatMap(([, level]) => [...groupBy(level, (row) => row.table)]);
}

async function deleteRows(session: Session, table: Table, rows: readonly Removal[]): Promise<void> {
  const ids = rows.map(({ stored }) => stored.id);
  for (const { relation, foreignKey } of [...table.joins, { relation: table.relation, foreignKey: table.id }]) {
    await session.run(sql`delete from ${relation.ref} where ${among(foreignKey, ids, session.postgres)}`);
  }
}

/** Deletes rows, the deepest first, or refuses with those that are still in use. */
export async function removeRows(session: Session, removals: readonly Removal[]): Promise<void> {
  let pending = inLevels(removals).reverse();
  // A row may be held only by another that goes too, so refused ones are tried again while any succeed.
  for (let before = Number.POSITIVE_INFINITY; pending.length && pending.length < before; ) {
    before = pending.length;
    const refused: typeof pending = [];
    for (const [table, rows] of pending) {
      if (await session.attempt(() => deleteRows(session, table, rows))) refused.push([table, rows]);
    }
    pending = refused;
  }
  const culprits: [Removal, Error][] = [];
  for (const [table, rows] of pending)
    await culpritsIn(session, rows, (some) => deleteRows(session, table, some), culprits);
  const paths = new Set(culprits.map(([{ path }]) => path));
  if (paths.size) throw new Refusal([...paths].map((path) => [path, "in_use"]));
}
