import type { Association, Data } from "../shape.js";
import type { Row } from "./row.js";

/** Stored rows by their `orderBy` column, if they all have it. */
export function inStoredOrder({ orderBy }: Association, sources: readonly Data[]): readonly Data[] {
  if (!orderBy || sources.some((source) => source[orderBy] == null)) return sources;
  return [...sources].sort((a, b) => Number(a[orderBy]) - Number(b[orderBy]));
}

export function storedPosition({ source, association, persisted }: Row): number | undefined {
  const position = persisted && association?.orderBy ? source?.[association.orderBy] : undefined;
  return position == null ? undefined : Number(position);
}

/** Keeps the stored positions while they still rise, so that an append or a removal rewrites no other row. */
export function assignPositions({ orderBy, model }: Association, rows: readonly Row[]): void {
  if (!orderBy) return;
  const live = rows.filter((row) => !row.removed && !row.skipped);
  let last = -1;
  const rising = live.every((row) => {
    const before = last;
    last = row.position = storedPosition(row) ?? last + 1;
    return last > before;
  });
  const declared = model.fields.some(({ name }) => name === orderBy);
  live.forEach((row, index) => {
    if (!rising) row.position = index;
    if (declared) row.values[orderBy] = row.position;
  });
}
