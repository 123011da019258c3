import { sql } from "kysely";
import { violationOf } from "../database/failures.js";
import type { Session } from "../database/session.js";
import { groupBy } from "../group-by.js";
import type { Column } from "../schema/introspect.js";
import { ownLinks, type RowSet, type Table } from "../schema/table.js";
import { allOf, among, conditionsSql } from "../sql/conditions.js";
import { givenId, inBatches, insertRows, updateRows } from "../sql/statements.js";
import { encode } from "../sql/values.js";
import { writeJoin } from "./joins.js";
import type { Plan, Write } from "./plan.js";
import { reasonFor } from "./reasons.js";
import { findRowErrors, type Reason, Refusal } from "./refusal.js";
import { inLevels, removeRows } from "./remove.js";
import { makeRoom } from "./swaps.js";

type WriteErrors = [Write, Error][];

async function refuse(session: Session, rowErrors: WriteErrors): Promise<void> {
  const reasons: Reason[] = [];
  for (const [write, error] of rowErrors) reasons.push(await reasonFor(session, write, error));
  if (reasons.length) throw new Refusal(reasons);
}

/** Rows that change the same columns share a statement. */
function updateBatches({ relation }: Table, rows: readonly Write[]): Write[][] {
  const columns = [...relation.columns.values()];
  const alike = groupBy(rows, ({ cells }) => columns.map((column) => +cells.has(column)).join(""));
  return [...alike.values()].flatMap((group) => inBatches(group, relation));
}

/** A row may want a value that a later one gives up, so refused rows are tried again, from the other end. */
async function updateInAnyOrder(session: Session, table: Table, rows: readonly Write[]): Promise<void> {
  const pending = new Set(rows);
  for (let round = 0, before = 0; pending.size; round++) {
    const rowErrors: WriteErrors = [];
    before = pending.size;
    for (const batch of updateBatches(table, round % 2 ? [...pending].reverse() : [...pending])) {
      const run = async (some: readonly Write[]): Promise<void> => {
        await updateRows(session, some);
        for (const row of some) pending.delete(row);
      };
      await findRowErrors(session, batch, run, rowErrors);
    }
    const mayPass = rowErrors.every(([, error]) => violationOf(error) === "unique");
    if (!mayPass || (round % 2 === 0 && round > 0 && pending.size === before)) await refuse(session, rowErrors);
  }
}

async function update(session: Session, set: RowSet, rows: readonly Write[]): Promise<void> {
  const changed = rows.filter(({ cells }) => cells.size);
  if (!changed.length) return;
  const error = await session.attempt(async () => {
    for (const batch of updateBatches(set.table, changed)) await updateRows(session, batch);
  });
  if (violationOf(error) === "unique") await makeRoom(session, set, changed);
  if (error) await updateInAnyOrder(session, set.table, changed);
  for (const write of changed) write.id = givenId(set.table, write.cells) ?? write.id;
}

async function updateAll(session: Session, writes: readonly Write[]): Promise<void> {
  for (const [set, rows] of groupBy(writes, (write) => write.set)) await update(session, set, rows);
}

/** Fills in the keys that point at other rows of the save, which have their ids by now. */
function withKeys(write: Write, postgres: boolean): Write {
  const { set, parent, references, stored, cells, decided } = write;
  const put = (column: Column, id: unknown): void => {
    decided.set(column, id);
    cells.set(column, encode({ column }, id, postgres));
  };
  if (set.foreignKey && !stored) put(set.foreignKey, parent?.id);
  for (const [column, row] of references) put(column, row?.id ?? null);
  return write;
}

async function insert(session: Session, rows: readonly Write[]): Promise<void> {
  const { table } = rows[0] as Write;
  const rowErrors: WriteErrors = [];
  const run = async (batch: readonly Write[]): Promise<void> => {
    const cells = batch.map((write) => withKeys(write, session.postgres).cells);
    const ids = await insertRows(session, table, cells);
    for (const [index, write] of batch.entries()) write.id = ids[index];
  };
  for (const batch of inBatches(rows, table.relation)) await findRowErrors(session, batch, run, rowErrors);
  await refuse(session, rowErrors);
}

/** How many inserts must come before a new row's, because it holds their ids. */
function levelOf({ set, parent, references, stored }: Write, known: Map<Write, number>): number {
  if (stored) return -1;
  const needed = [set.foreignKey && parent, ...references.values()].flatMap((each) => each ?? []);
  for (const each of needed) if (!known.has(each)) known.set(each, levelOf(each, known));
  return Math.max(-1, ...needed.map((each) => known.get(each) as number)) + 1;
}

/** Deletes, then updates, then inserts, so that a unique value is free before another row takes it. */
export async function writePlan(session: Session, { writes, removals }: Plan): Promise<void> {
  const [stored, added] = [writes.filter((write) => write.stored), writes.filter((write) => !write.stored)];
  await removeRows(session, removals);
  await updateAll(session, stored);
  const levels = new Map<Write, number>();
  for (const rows of inLevels(added, (write) => levelOf(write, levels))) await insert(session, rows);
  const relinked = stored.filter(({ references }) => references.size);
  await updateAll(
    session,
    relinked.map((write) => withKeys({ ...write, fields: {}, cells: new Map() }, session.postgres)),
  );
  for (const [table, rows] of groupBy(writes, (write) => write.table)) {
    for (const join of table.joins) await writeJoin(session, join, rows);
  }
}

/** A node of a tree can be saved as a record of its own, which makes open forms of the nodes above it stale. */
export async function bumpAncestors(session: Session, table: Table, ids: readonly unknown[]): Promise<void> {
  const { postgres } = session;
  const { version, relation } = table;
  if (version?.column.kind !== "integer" || !ids.length) return;
  const [id, counter] = [sql.id(table.id.name), sql.id(version.column.name)];
  const itself = among(table.id, ids, postgres);
  for (const { foreignKey, conditions } of ownLinks(table)) {
    const parent = sql.id(foreignKey.name);
    const [isChild, isRecord] = [conditions, table.conditions].map((each) => allOf(conditionsSql(each, postgres)));
    await session.run(sql`update ${relation.ref} set ${counter} = coalesce(${counter}, 0) + 1
      where not (${itself}) and ${isRecord} and ${id} in (with recursive knockform_line(knockform_node) as (
        select ${parent} from ${relation.ref} where ${itself} and ${isChild}
        union select above.${parent} from knockform_line join ${relation.ref} as above
          on above.${id} = knockform_node and ${isChild}
      ) select knockform_node from knockform_line)`);
  }
}
