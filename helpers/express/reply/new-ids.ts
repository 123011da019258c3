import type { Row } from "../../model/form/row.js";
import type { Association, Id } from "../../model/shape.js";
import { isStored } from "../../model/types/cast.js";
import { filesIn } from "../../model/types/files.js";
import { typeOf } from "../../model/types/type.js";

/** All that tells a row from its siblings and can be read back after a save. */
function contentOf(row: Row): unknown[] {
  const fields = row.shape.fields.filter(isStored);
  const values = fields.map((field) =>
    typeOf(field).file ? filesIn(row.value(field.name)).map((file) => [file.name, file.size]) : row.value(field.name),
  );
  return [values, row.shape.associations.map(({ name }) => row.live(name).map(contentOf))];
}

function groupsOf(rows: Iterable<Row>, keyOf: (row: Row) => unknown): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const key = JSON.stringify(keyOf(row), (_, value) => (typeof value === "bigint" ? String(value) : value));
    if (key === undefined) continue;
    const group = groups.get(key) ?? [];
    group.push(row);
    groups.set(key, group);
  }
  return groups;
}

/** Pairs new rows with saved ones: by content, then by position, then the one that is left. */
function pairUp(fresh: Set<Row>, saved: Set<Row>, { orderBy, model }: Association): [Row, Row][] {
  if (fresh.size !== saved.size) return [];
  const pairs: [Row, Row][] = [];
  const pairBy = (keyOf: (row: Row) => unknown, twins: boolean): void => {
    const candidates = groupsOf(saved, keyOf);
    for (const [key, rows] of groupsOf(fresh, keyOf)) {
      const matches = candidates.get(key);
      if (matches?.length !== rows.length || (rows.length > 1 && !twins)) continue;
      rows.forEach((row, index) => {
        pairs.push([row, matches[index] as Row]);
        fresh.delete(row);
        saved.delete(matches[index] as Row);
      });
    }
  };
  // Rows that are the same in everything can stand for each other, unless a password sets them apart.
  pairBy(contentOf, !model.fields.some((field) => typeOf(field).secret));
  if (orderBy) pairBy((row) => (row.persisted ? row.source?.[orderBy] : row.position), false);
  pairBy(() => true, false);
  return pairs;
}

/** Adds to `ids` those of the new rows below `row`, as far as the saved record leaves no doubt. */
export function findNewIds(row: Row, saved: Row, ids: Record<string, Id>): void {
  for (const association of row.shape.associations) {
    const { name } = association;
    const unclaimed = new Map(saved.rows(name).flatMap((each) => (each.persisted ? [[String(each.id), each]] : [])));
    const pairs: [Row, Row][] = [];
    const fresh = new Set<Row>();
    for (const child of row.rows(name)) {
      const id = child.id ?? ids[child.path];
      const match = unclaimed.get(String(id));
      unclaimed.delete(String(id));
      if (child.removed || child.skipped) continue;
      if (id === undefined) fresh.add(child);
      else if (match) pairs.push([child, match]);
    }
    for (const [child, match] of pairs.concat(pairUp(fresh, new Set(unclaimed.values()), association))) {
      if (!child.persisted) ids[child.path] ??= match.id as Id;
      findNewIds(child, match, ids);
    }
  }
}
