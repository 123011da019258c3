import { sql } from "kysely";
import type { Data } from "../../model/shape.js";
import type { Session } from "../database/session.js";
import { groupBy } from "../group-by.js";
import { type Condition, type RowSet, slotNamed, slotOf, type Table } from "../schema/table.js";
import { allOf, among, conditionsSql } from "../sql/conditions.js";
import { selected } from "../sql/values.js";
import type { Plan, RowLocation } from "./plan.js";
import { type Reason, Refusal, reasonAt } from "./refusal.js";

/** In a tree every node is a record of the same table, so it belongs to the same scope. */
export function inheritedScope({ table, foreignKey }: RowSet, root: Table, scope: Data): Condition[] {
  return Object.entries(table.relation === root.relation ? scope : {})
    .map(([name, value]) => ({ slot: slotOf(table, name) ?? slotNamed(root, name), value }))
    .filter(({ slot }) => slot.column !== table.id && slot.column !== foreignKey);
}

/** The nodes that have another value than the scope. A node with null there belongs to its parent's scope. */
async function outOfScope<T extends RowLocation>(
  session: Session,
  rows: readonly T[],
  root: Table,
  scope: Data,
): Promise<T[]> {
  const { postgres } = session;
  const found: T[][] = [];
  for (const [set, all] of groupBy(rows, (row) => row.set)) {
    const conditions =
      "association" in set ? inheritedScope(set, root, scope).filter(({ value }) => value !== null) : [];
    if (!conditions.length) continue;
    const { id, relation } = set.table;
    const differs = conditionsSql(conditions, postgres).map((test) => sql`not (${test})`);
    const where = allOf([
      among(
        id,
        all.map((row) => row.id),
        postgres,
      ),
      sql`(${sql.join(differs, sql` or `)})`,
    ]);
    const others = await session.run(sql`select ${selected(id, postgres)} as id from ${relation.ref} where ${where}`);
    const ids = new Set(others.map((row) => String(row.id)));
    found.push(all.filter((row) => ids.has(String(row.id))));
  }
  return found.flat();
}

/** Refuses to change or remove a node that hangs in this tree but is another owner's record. */
export async function refuseOutOfScope(session: Session, plan: Plan, root: Table, scope: Data = {}): Promise<void> {
  const changed = await outOfScope(
    session,
    plan.writes.filter(({ stored }) => stored),
    root,
    scope,
  );
  const removed = await outOfScope(session, [...plan.removals, ...plan.unlinked], root, scope);
  const reasons = [
    ...changed.map(({ path }) => reasonAt(path, "base", "blocked")),
    ...[...new Set(removed.map(({ path }) => path))].map((path): Reason => [path, "in_use"]),
  ];
  if (reasons.length) throw new Refusal(reasons);
}
