import type { Association, Data } from "../../shape.js";
import type { Row } from "../row.js";

/** Stored rows by their `orderBy` column, if they all have it. */
export function inStoredOrder({ orderBy }: Association, sources: readonly Data[]): readonly Data[] {
  if (!orderBy || sources.some((source) => source[orderBy] == null)) return sources;
  return [...sources].sort((a, b) => Number(a[orderBy]) - Number(b[orderBy]));
}

export function storedPosition({ source, association, persisted }: Row): number | undefined {
  const position = persisted && association?.orderBy ? source?.[association.orderBy] : undefined;
  return position == null ? undefined : Number(position);
}

/** Whether all of `live` are stored rows, still in their stored order. */
function isUnmoved(live: readonly Row[], sources: readonly Data[]): boolean {
  let at = 0;
  return live.every((row) => {
    at = row.persisted ? sources.indexOf(row.source as Data, at) + 1 : 0;
    return at > 0;
  });
}

/** Keeps the stored positions while they still rise, so that an append or a removal rewrites no other row. */
function positionsOf(live: readonly Row[], sources: readonly Data[]): (number | undefined)[] {
  if (isUnmoved(live, sources)) return live.map(storedPosition);
  const positions: number[] = [];
  for (const row of live) {
    const before = positions.at(-1) ?? -1;
    const position = storedPosition(row) ?? before + 1;
    if (!(position > before)) return [...live.keys()];
    positions.push(position);
  }
  return positions;
}

export function assignPositions({ orderBy, model }: Association, rows: readonly Row[], sources: readonly Data[]): void {
  if (!orderBy) return;
  const live = rows.filter((row) => !row.removed && !row.skipped);
  const positions = positionsOf(live, sources);
  const declared = model.fields.some(({ name }) => name === orderBy);
  live.forEach((row, index) => {
    row.position = positions[index];
    if (declared) row.values[orderBy] = row.position ?? null;
  });
}
