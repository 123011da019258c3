import { sql } from "kysely";
import type { Session } from "../database/session.js";
import type { Table } from "../schema/table.js";
import type { Submissions } from "../submissions.js";
import type { Plan } from "./plan.js";

/** Without `autoincrement`, SQLite gives a new row the id after the highest, which a deleted row may have had. */
function reusesIds({ relation, id }: Table): boolean {
  const isRowid = /^integer$/i.test(id.type) && id.key === "whole" && !id.fallback;
  return isRowid && !/\bautoincrement\b|without\s+rowid/i.test(relation.definition);
}

/**
 * Gives a plan's new rows ids that no row has had, so that an open page never takes one row for another.
 * The highest id of a table is noted when the row that has it is deleted.
 */
export async function avoidUsedIds(
  session: Session,
  plan: Pick<Plan, "writes" | "removals">,
  submissions: Submissions | undefined,
): Promise<void> {
  if (session.postgres) return;
  const added = plan.writes.filter(({ stored, table, cells }) => !stored && !cells.has(table.id));
  const tables = new Map([...added, ...plan.removals].map(({ table }) => [table.relation.name, table]));
  for (const [name, table] of tables) {
    if (!reusesIds(table)) continue;
    const isOf = (row: { table: Table }): boolean => row.table.relation.name === name;
    const noted = (await submissions?.highestId(session, name)) ?? 0n;
    const removed = plan.removals.filter(isOf);
    if (!noted && !removed.length) continue;
    const [row] = await session.run<{ most: string | null }>(
      sql`select cast(max(${sql.id(table.id.name)}) as text) as most from ${table.relation.ref}`,
    );
    const present = BigInt(row?.most ?? 0);
    let highest = present > noted ? present : noted;
    for (const write of added.filter(isOf)) write.cells.set(write.table.id, ++highest);
    const losesHighest = removed.some(({ stored }) => String(stored.id) === String(highest));
    if (losesHighest) await submissions?.noteHighestId(session, name, highest);
  }
}
