import { sql } from "kysely";
import type { Data } from "../model/shape.js";
import { equals } from "./conditions.js";
import { makeRoom } from "./exchange.js";
import { explain } from "./explain.js";
import { violationOf } from "./failures.js";
import { writeJoin } from "./joins.js";
import type { Plan, Write } from "./plan.js";
import { groupBy } from "./read.js";
import { culpritsIn, type Reason, Refusal } from "./refusal.js";
import { inLevels, removeRows } from "./remove.js";
import type { Session } from "./session.js";
import { inBatches, insertRows, updateRows } from "./statements.js";
import { ownLinks, type Table } from "./table.js";
import { encode } from "./values.js";

type Run = (rows: readonly Write[]) => Promise<void>;

async function runOrRefuse(session: Session, batches: readonly Write[][], run: Run): Promise<void> {
  const culprits: [Write, Error][] = [];
  for (const batch of batches) await culpritsIn(session, batch, run, culprits);
  const reasons: Reason[] = [];
  for (const [write, error] of culprits) reasons.push(await explain(session, write, error));
  if (reasons.length) throw new Refusal(reasons);
}

async function update(session: Session, table: Table, rows: readonly Write[]): Promise<void> {
  const columns = [...table.relation.columns.values()];
  const changed = rows.filter(({ cells }) => cells.size);
  const alike = groupBy(changed, ({ cells }) => columns.map((column) => +cells.has(column)).join(""));
  const batches = [...alike.values()].flatMap((group) => inBatches(group, table.relation));
  const run: Run = (batch) => updateRows(session, table, batch);
  const error = await session.attempt(async () => {
    for (const batch of batches) await run(batch);
  });
  if (!error) return;
  if (violationOf(error) === "unique") await makeRoom(session, table, changed);
  await runOrRefuse(session, batches, run);
}

async function insert(session: Session, table: Table, rows: readonly Write[]): Promise<void> {
  for (const { link, parent, cells } of rows) {
    if (link) cells.set(link.foreignKey, encode({ column: link.foreignKey }, parent?.id, session.postgres));
  }
  await runOrRefuse(session, inBatches(rows, table.relation), async (batch) => {
    const cells = batch.map((write) => write.cells);
    const ids = await insertRows(session, table, cells);
    for (const [index, write] of batch.entries()) write.id = ids[index];
  });
}

/** Deletes, then updates, then inserts, so that a unique value is free before another row takes it. */
export async function writePlan(session: Session, { writes, removals }: Plan): Promise<void> {
  await removeRows(session, removals);
  const byTable = (rows: readonly Write[]) => groupBy(rows, ({ table }) => table);
  for (const [table, rows] of byTable(writes.filter(({ stored }) => stored))) await update(session, table, rows);
  for (const [table, rows] of inLevels(writes.filter(({ stored }) => !stored))) await insert(session, table, rows);
  for (const [table, rows] of byTable(writes)) for (const join of table.joins) await writeJoin(session, join, rows);
}

/** A node of a tree can be saved as a record of its own, which makes open forms of the nodes above it stale. */
export async function bumpAncestors(session: Session, table: Table, record: Data): Promise<void> {
  const { version, relation } = table;
  if (version?.column.kind !== "integer") return;
  const [id, counter] = [sql.id(table.id.name), sql.id(version.column.name)];
  const itself = equals({ column: table.id }, record.id, session.postgres);
  for (const { foreignKey } of ownLinks(table)) {
    const parent = sql.id(foreignKey.name);
    await session.run(sql`update ${relation.ref} set ${counter} = coalesce(${counter}, 0) + 1
      where not (${itself}) and ${id} in (with recursive knockform_line(node) as (
        select ${parent} from ${relation.ref} where ${itself}
        union select above.${parent} from knockform_line join ${relation.ref} as above on above.${id} = knockform_line.node
      ) select node from knockform_line)`);
  }
}
