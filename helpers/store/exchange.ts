import { randomBytes } from "node:crypto";
import { sql } from "kysely";
import type { Write } from "./plan.js";
import type { Session } from "./session.js";
import { inBatches, updateRows } from "./statements.js";
import type { Slot, Table } from "./table.js";
import { encode } from "./values.js";

/** Gives values that no row has or wants, if the column's type allows making them up. */
async function spareValues(
  session: Session,
  table: Table,
  slot: Slot,
  rows: readonly Write[],
): Promise<(() => unknown) | undefined> {
  const { kind, name, nullable } = slot.column;
  if (kind !== "integer") {
    if (nullable) return () => null;
    return kind === "text" ? () => randomBytes(6).toString("base64url") : undefined;
  }
  const [stored] = await session.run(sql`select max(${sql.id(name)}) as most from ${table.relation.ref}`);
  let most = rows.reduce((max, { fields }) => Math.max(max, Number(fields[slot.name]) || 0), Number(stored?.most));
  return () => ++most;
}

/**
 * A unique index is checked row by row, so rows cannot swap positions or values directly.
 * This moves the values that another row wants out of the way first.
 */
export async function makeRoom(session: Session, table: Table, rows: readonly Write[]): Promise<void> {
  for (const slot of new Set([...table.slots, ...rows.flatMap(({ link }) => link?.order ?? [])])) {
    const { name, column } = slot;
    const changing = rows.filter(({ cells, fields }) => cells.has(column) && Object.hasOwn(fields, name));
    const wanted = new Set(changing.map(({ fields }) => fields[name]));
    const inTheWay = changing.filter(({ stored }) => stored?.[name] != null && wanted.has(stored[name]));
    const spare = inTheWay.length > 0 && (await spareValues(session, table, slot, changing));
    if (!spare) continue;
    const moves = inTheWay.map(({ id }) => ({
      id,
      cells: new Map([[column, encode(slot, spare(), session.postgres)]]),
    }));
    // If a constraint forbids the spare values, the real update reports the clash.
    for (const batch of inBatches(moves, table.relation))
      await session.attempt(() => updateRows(session, table, batch));
  }
}
