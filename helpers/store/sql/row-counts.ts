import { sql } from "kysely";
import { Blocked } from "../database/failures.js";
import type { Session, Sql } from "../database/session.js";
import type { RowLocation } from "../saving/plan.js";
import type { Relation } from "../schema/introspect.js";
import { sharedIdError } from "../schema/mapping-checks.js";
import { atPlaces } from "./conditions.js";

/** Thrown to roll back when a row that is to change was deleted or moved while the save ran. */
export class Outdated extends Error {}

export async function countRows(session: Session, { ref }: Relation, where: Sql): Promise<number> {
  const [counted] = await session.run(sql`select count(*) as total from ${ref} where ${where}`);
  return Number(counted?.total);
}

/** A policy or a trigger can make an update skip a row without an error. */
export async function checkUpdated(session: Session, rows: readonly RowLocation[], count: number): Promise<void> {
  if (count === rows.length) return;
  const { table } = rows[0] as RowLocation;
  if (count > rows.length) throw sharedIdError(table);
  const present = await countRows(session, table.relation, atPlaces(rows, session.postgres));
  throw present < rows.length ? new Outdated() : new Blocked();
}

/**
 * Runs a statement that removes the rows which meet `where`, and gives their number. A row that it missed may have
 * gone by a cascade or a trigger, so only one that is still there is a failure.
 */
export async function removeAll(
  session: Session,
  relation: Relation,
  where: Sql,
  expected: number,
  statement: Sql = sql`delete from ${relation.ref}`,
): Promise<number> {
  const { length } = await session.run(sql`${statement} where ${where} returning 1`);
  if (length < expected && (await countRows(session, relation, where))) throw new Blocked();
  return length;
}
