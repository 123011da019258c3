import type { Row } from "./row.js";

/**
 * What is shown must be what is posted, so a row whose removal is refused comes back, with the rows above it.
 * If it is `inUse` and a new `hasOne` row has its place, that row keeps what was typed and becomes its update.
 * Gives whether anything changed.
 */
export function restore(row: Row | undefined, inUse: boolean): boolean {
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
  if (changed) parent.settle(association, replaced ? [row] : [...rows]);
  return restore(parent, false) || changed;
}
