/** How rows are posted. The builder, a bound form's hidden inputs and a record's JSON all take it from here. */
import { controlName, type Place } from "../paths.js";
import type { Association, Id } from "../shape.js";
import type { Hidden } from "./hidden.js";

export interface PostedRow {
  readonly key: string;
  readonly id?: Id | null;
  readonly removed: boolean;
}

/**
 * Which of a collection's live and removed rows a save posts. A new row that was removed is left out. `hadRow` says
 * that a `hasOne` had a row when its record was read.
 */
export function rowsToPost<Row extends PostedRow>(
  { many }: Pick<Association, "many">,
  rows: readonly Row[],
  hadRow: boolean,
): (Partial<Row> & PostedRow)[] {
  const posted = rows.filter(({ id, removed }) => id != null || !removed);
  if (many) return posted;
  // A replaced `hasOne` has one set of names for two rows, so only the new row is posted.
  const row = posted.find(({ removed }) => !removed) ?? posted[0];
  // A stored `hasOne` may have no id. Its removal is posted too, because the server keeps what is not mentioned.
  return row ? [row] : hadRow ? [{ key: "0", removed: true } as Row] : [];
}

/**
 * What a row posts besides its fields. Every row posts something, so that a parser which compacts indexes leaves as
 * many rows as the order lists.
 */
export function rowMarks({ id, removed }: Omit<PostedRow, "key">): Record<string, Id> {
  const marks: Record<string, Id> = id == null ? {} : { id };
  if (removed || id == null) marks[removed ? "_destroy" : "_new"] = "1";
  return marks;
}

/** The marks as hidden inputs. A route that does not use our parser is sent only those of rows that have ids. */
export function rowHiddens(place: Place, row: Omit<PostedRow, "key">, isParsed = true): Hidden[] {
  if (!isParsed && row.id == null) return [];
  const marks = rowMarks(row);
  return Object.keys(marks).map((name) => [controlName(place, name), String(marks[name])]);
}

/** What a `hasMany` posts under `_order`: the keys of its posted rows. */
export function orderOf(rows: readonly Pick<PostedRow, "key">[]): string {
  return rows.map(({ key }) => key).join();
}

export function orderHidden(parent: Place, association: string, rows: readonly Pick<PostedRow, "key">[]): Hidden {
  return [`${controlName(parent, "_order")}[${association}]`, orderOf(rows)];
}
