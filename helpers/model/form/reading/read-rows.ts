import { lastText } from "../../input/envelope.js";
import type { Params } from "../../input/params.js";
import { type PostedRows, postedRows } from "../../input/posted-rows.js";
import { overLimit } from "../../input/request-error.js";
import { rowPath } from "../../paths.js";
import { isUntouched, nextKey } from "../../row-edits.js";
import { type Association, type Data, type Id, toArray } from "../../shape.js";
import { readBoolean } from "../../types/typed-text.js";
import { Row } from "../row.js";
import { withDataId } from "./data-ids.js";
import { assignPositions, inStoredOrder } from "./positions.js";
import { controlOf, defaultsOf, type Reading, readFields } from "./read-fields.js";

/** A row before it is read: what is stored, what was posted, or both. */
interface Match {
  key?: string;
  source?: Data;
  posted?: Params;
  removed?: boolean;
  unknown?: boolean;
}

function isFlagged(posted: Params, flag: string): boolean {
  return !!readBoolean(lastText(posted.get(flag)) ?? "");
}

function matchMany(association: Association, sources: readonly Data[], { rows, whole }: PostedRows): Match[] {
  const stored = new Map(sources.flatMap((source) => (source.id == null ? [] : [[String(source.id), source]])));
  const byId = new Map<string, Match>();
  const matches: Match[] = [];
  for (const [key, posted] of rows) {
    const id = lastText(posted.get("id"));
    const source = id === undefined ? undefined : stored.get(id);
    const earlier = source && byId.get(id as string);
    const match = earlier ?? { key, source, unknown: id !== undefined && !source };
    match.posted = earlier ? new Map([...(earlier.posted as Params), ...posted]) : posted;
    match.removed = isFlagged(match.posted, "_destroy") && (!source || association.allowDestroy);
    if (source) byId.set(id as string, match);
    if (!earlier) matches.push(match);
  }
  if (byId.size === stored.size) return matches;
  // A stored row that was not posted keeps its slot, and the posted ones fill the others in their own order.
  const merged: Match[] = [];
  let next = 0;
  for (const [id, source] of stored) {
    if (!byId.has(id)) merged.push({ source, removed: whole && association.replace });
    else
      do merged.push(matches[next] as Match);
      while (!matches[next++]?.source);
  }
  return merged.concat(matches.slice(next));
}

function matchOne(association: Association, [source]: readonly Data[], { rows, whole }: PostedRows): Match[] {
  const posted = rows[0]?.[1];
  if (!posted) return source ? [{ source, removed: whole && association.allowDestroy }] : [];
  const id = lastText(posted.get("id"));
  const flagged = isFlagged(posted, "_destroy");
  if (id !== undefined && id !== String(source?.id)) {
    const stranger = { posted, unknown: true, removed: flagged };
    return source && flagged ? [{ source }, stranger] : [stranger];
  }
  const replaces = source?.id != null && association.allowDestroy && isFlagged(posted, "_new");
  // The two rows share their names, so a flag that comes with the stored id is the stored row's.
  const replacement = { posted, removed: flagged && id === undefined };
  if (replaces) return [{ source, removed: true }, replacement];
  return [{ source, posted, removed: flagged && (source?.id == null || association.allowDestroy) }];
}

/** Rows that were not posted are keyed by their index where that is free. */
function giveKeys(matches: readonly Match[]): void {
  if (matches.every((match) => match.key !== undefined)) return;
  const taken = new Set<string>();
  for (const { key } of matches) if (key !== undefined) taken.add(key);
  let fresh = Math.max(nextKey(taken), matches.length);
  matches.forEach((match, index) => {
    match.key ??= String(taken.has(String(index)) ? fresh++ : index);
  });
}

function isRejected(row: Row, { rejectIf, orderBy }: Association, reading: Reading): boolean {
  if (!rejectIf || row.persisted || row.unknown || !row.posted) return false;
  if (typeof rejectIf === "function") return !!rejectIf(row.values);
  return !row.failed && isUntouched(row.shape, row.record, (shape) => defaultsOf(shape, reading.context), orderBy);
}

/** Whether a stored row, with all below it, posted nothing but which rows there are. */
function isOnlyNamed(row: Row): boolean {
  const isMark = (name: string): boolean => /^(id|_new|_order)$|_attributes$/.test(name);
  return row
    .all()
    .every(
      ({ source, removed, raw, posted }) => source && !removed && !raw && [...(posted?.keys() ?? [])].every(isMark),
    );
}

/** After an earlier save from the same page, the rows that it added or renamed have their ids, and those that it removed are gone. */
function afterEarlierSave(
  parent: Row,
  association: Association,
  sources: readonly Data[],
  sent: PostedRows,
  saved: Readonly<Record<string, Id>>,
): PostedRows {
  const stored = new Set(sources.map(({ id }) => String(id)));
  const rows = sent.rows.flatMap(([key, posted]): PostedRows["rows"] => {
    const own = lastText(posted.get("id"));
    const id = String(saved[rowPath(parent.path, association, key)]);
    const isGone = own !== undefined && !stored.has(own);
    if (stored.has(id) && (own === undefined || (isGone && association.many)))
      return [[key, new Map(posted).set("id", id).set("_new", "0")]];
    return isGone && isFlagged(posted, "_destroy") ? [] : [[key, posted]];
  });
  return { ...sent, rows };
}

function readAssociation(parent: Row, association: Association, reading: Reading): void {
  const sources = inStoredOrder(association, toArray<Data>(parent.source?.[association.name] as Data));
  const { json, savedRows } = reading;
  let given = parent.posted && postedRows(parent.posted, association, json);
  if (given && association.model.fields.some(({ isId }) => isId)) {
    const stored = parent.source && sources;
    given = {
      ...given,
      rows: given.rows.map(([key, row]) => [key, withDataId(association.model, row, stored, json)]),
    };
  }
  const sent = given && savedRows ? afterEarlierSave(parent, association, sources, given, savedRows) : given;
  reading.rowCount += sent?.rows.length ?? 0;
  if (reading.rowCount > reading.limits.rows) throw overLimit("rows", reading.limits);
  const match = association.many ? matchMany : matchOne;
  const matches = sent ? match(association, sources, sent) : sources.map((source): Match => ({ source }));
  giveKeys(matches);
  const rows: Row[] = [];
  for (const { key, source, posted, removed = false, unknown = false } of matches) {
    if (removed && source?.id == null && !unknown) continue;
    const row = new Row(association.model, parent, association, key);
    row.removed = removed;
    row.unknown = unknown;
    readRow(row, source, removed ? undefined : posted, reading);
    row.offPage = controlOf(parent, association, reading) === "some" && isOnlyNamed(row);
    row.skipped = isRejected(row, association, reading);
    parent.failed ||= row.failed;
    rows.push(row);
  }
  if (sent || !parent.persisted) assignPositions(association, rows, sources);
  parent.settle(association, rows);
}

/** Reads a row and all below it from what is stored and what was posted. Either may be missing. */
export function readRow(row: Row, source: Data | undefined, posted: Params | undefined, reading: Reading): Row {
  row.source = source;
  row.posted = posted && !row.parent && !source?.id ? withDataId(row.shape, posted, undefined, reading.json) : posted;
  if (source?.id != null) {
    row.id = (typeof source.id === "number" ? source.id : String(source.id)) as Id;
    row.values.id = row.id;
  }
  readFields(row, reading);
  for (const association of row.shape.associations) readAssociation(row, association, reading);
  return row;
}
