import { randomBytes } from "node:crypto";
import { sql } from "kysely";
import type { Session } from "../database/session.js";
import { groupBy } from "../group-by.js";
import type { RowSet, Slot, Table } from "../schema/table.js";
import { givenId, inBatches, updateRows } from "../sql/statements.js";
import { encode } from "../sql/values.js";
import type { Write } from "./plan.js";

/** A column with no more new values than this is taken for a flag or a state. */
const FEW_VALUES = 8;

/** Gives values that no row has or wants, if the column's type allows making them up. */
async function spareValues(
  session: Session,
  table: Table,
  slot: Slot,
  rows: readonly Write[],
): Promise<(() => unknown) | undefined> {
  const { kind, name, nullable } = slot.column;
  if (kind !== "integer") {
    if (nullable && slot.column !== table.id) return () => null;
    return kind === "text" ? () => randomBytes(6).toString("base64url") : undefined;
  }
  const [stored] = await session.run(sql`select max(${sql.id(name)}) as most from ${table.relation.ref}`);
  let most = rows.reduce((max, { fields }) => Math.max(max, Number(fields[slot.name]) || 0), Number(stored?.most));
  return () => ++most;
}

/** Writes one column. If a constraint forbids that, the real update reports the clash. */
async function move(
  session: Session,
  rows: readonly Write[],
  { column }: Slot,
  cellOf: (row: Write) => unknown,
): Promise<void> {
  for (const batch of inBatches(rows, (rows[0] as Write).table.relation)) {
    const moves = batch.map((row) => ({ ...row, row, cells: new Map([[column, cellOf(row)]]) }));
    if (await session.attempt(() => updateRows(session, moves))) continue;
    for (const { row, cells } of moves) row.id = givenId(row.table, cells) ?? row.id;
  }
}

/**
 * A unique index is checked row by row, so rows cannot swap positions or values directly.
 * This moves the values that another row wants out of the way first.
 */
export async function makeRoom(session: Session, { table, order }: RowSet, rows: readonly Write[]): Promise<void> {
  for (const slot of order ? [...table.slots, order] : table.slots) {
    const { name, column } = slot;
    const changing = rows.filter(({ cells, fields }) => cells.has(column) && Object.hasOwn(fields, name));
    const byValue = groupBy(changing, ({ fields }) => fields[name]);
    const inTheWay = changing.filter(({ stored }) => stored?.[name] != null && byValue.has(stored[name]));
    const spare = inTheWay.length > 0 && (await spareValues(session, table, slot, changing));
    if (spare) await move(session, inTheWay, slot, () => encode(slot, spare(), session.postgres));
    // A flag has no spare value, but the rows that give it up can go first.
    for (const group of byValue.size > 1 && byValue.size <= FEW_VALUES ? byValue.values() : []) {
      await move(session, group, slot, ({ cells }) => cells.get(column));
    }
  }
}
