import { type Association, type Data, toArray } from "../shape.js";
import { inStoredOrder } from "./reading/positions.js";
import type { Row } from "./row.js";

/** The script posts removed rows last, so such a row goes back after the nearest one that is stored before it. */
function withRowInPlace(parent: Row, association: Association, row: Row): Row[] {
  const rows = [...parent.rows(association.name)];
  const from = rows.indexOf(row);
  if (!row.source || rows.findLast((each) => !each.removed) !== row) return rows;
  const stored = inStoredOrder(association, toArray<Data>(parent.source?.[association.name] as Data));
  const live = new Map(rows.flatMap((each, at) => (each.removed ? [] : [[each.source, at]])));
  const before = stored.slice(0, stored.indexOf(row.source)).findLast((source) => live.has(source));
  rows.splice(from, 1);
  rows.splice(before ? (live.get(before) as number) + 1 : 0, 0, row);
  return rows;
}

/**
 * What is shown must be what is posted, so a row whose removal is refused comes back, with the rows above it.
 * If it is `inUse` and a new `hasOne` row has its place, that row keeps what was typed and becomes its update.
 * Gives whether anything changed.
 */
export function undoRemoval(row: Row | undefined, inUse: boolean): boolean {
  const { parent, association } = row ?? {};
  if (!row || !parent || !association) return false;
  const rows = parent.rows(association.name);
  const replaced = inUse && !association.many && rows.find((each) => each !== row && each.removed);
  const changed = row.removed || !!replaced;
  if (replaced) {
    Object.assign(row, { source: replaced.source, stored: replaced.stored, skipped: false });
    row.values.id = row.id = replaced.id;
  }
  row.removed = false;
  if (changed) parent.settle(association, replaced ? [row] : withRowInPlace(parent, association, row));
  return undoRemoval(parent, false) || changed;
}
