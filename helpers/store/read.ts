import { sql } from "kysely";
import { neverSaved } from "../model/form/submissions/versions.js";
import type { Data, Id } from "../model/shape.js";
import type { ListQuery, Stored } from "../model/store.js";
import { load } from "../model/types/cast.js";
import type { Session, Sql } from "./database/session.js";
import { parseJson, readEmbedded } from "./embedded.js";
import { groupBy } from "./group-by.js";
import type { Column } from "./schema/introspect.js";
import { sharedIdError } from "./schema/mapping-checks.js";
import {
  isPointedAt,
  type Join,
  type Link,
  ownLinks,
  type RowSet,
  readsRecord,
  type Slot,
  slotNamed,
  type Table,
} from "./schema/table.js";
import {
  allOf,
  among,
  conditionsSql,
  isUnreadable,
  matchesFilter,
  matchesSearch,
  ordering,
  recordsIn,
} from "./sql/conditions.js";
import { misfit } from "./sql/fit.js";
import { countRows } from "./sql/row-counts.js";
import { decode, selected } from "./sql/values.js";

/** A record while its rows are being read. */
interface Branch {
  readonly table: Table;
  readonly record: Data;
  /** What the query gave, by column. */
  readonly row: Data;
  readonly parent?: Branch;
}

function select({ postgres }: Session, columns: readonly Column[], from: Sql): Sql {
  const list = [...new Set(columns)].map((column) => sql`${selected(column, postgres)} as ${sql.id(column.name)}`);
  return sql`select ${sql.join(list)} from ${from}`;
}

/** SQLite has one lock for all writers, which a save holds already. */
function locking({ postgres }: Session, lock: boolean): Sql {
  return sql.raw(lock && postgres ? " for no key update" : "");
}

function slotsOf(table: Table, extra: readonly (Slot | undefined)[]): Slot[] {
  const others = [...extra, table.version].flatMap((slot) => slot ?? []);
  return [{ name: "id", column: table.id }, ...others, ...table.slots];
}

function selectRows(session: Session, table: Table, slots: readonly Slot[], ...more: Column[]): Sql {
  const references = table.links.flatMap(({ reference }) => reference ?? []);
  const columns = [...slots, ...table.embedded].map(({ column }) => column);
  return select(session, [...more, ...columns, ...references], table.relation.ref);
}

function toBranch(table: Table, slots: readonly Slot[], row: Data, parent?: Branch): Branch {
  const { version } = table;
  const record: Data = {};
  for (const slot of slots) record[slot.name] = decode(slot, row[slot.column.name]);
  if (version?.column.kind === "integer") record[version.name] ??= 0;
  else if (version && record[version.name] == null) neverSaved.add(record);
  for (const each of table.embedded)
    record[each.association.name] = readEmbedded(each, parseJson(row[each.column.name]));
  return { table, record, row, parent };
}

function refuseRepeatedIds(table: Table, branches: readonly Branch[]): void {
  if (table.id.key !== "whole" && new Set(idsOf(branches)).size < branches.length) throw sharedIdError(table);
}

/** Every row below `ids`, at any depth. */
function below(table: Table, ids: readonly unknown[], postgres: boolean): Sql {
  const [id, from] = [sql.id(table.id.name), table.relation.ref];
  const any = (points: (key: Column) => Sql): Sql =>
    sql.join(
      ownLinks(table).map((link) => allOf([points(link.foreignKey), ...conditionsSql(link.conditions, postgres)])),
      sql` or `,
    );
  return sql`${id} in (with recursive knockform_tree(knockform_node) as (
    select ${id} from ${from} where ${any((key) => among(key, ids, postgres))}
    union select child.${id} from knockform_tree join ${from} as child
      on ${any((key) => sql`child.${sql.id(key.name)} = knockform_node`)}
  ) select knockform_node from knockform_tree)`;
}

/** Rows that point at each other in a ring would never end. */
function isWithin(branch: Branch | undefined, table: Table, id: unknown): boolean {
  for (let at = branch; at; at = at.parent) {
    if (at.record.id === id && at.table.relation.name === table.relation.name) return true;
  }
  return false;
}

/** Reads an association's rows, and gives a function that hands one parent its share of them. */
async function readLink(
  session: Session,
  link: Link,
  where: Sql,
  lock: boolean,
): Promise<(parent: Branch) => Branch[]> {
  const { table, foreignKey = table.id, order, association, conditions } = link;
  const slots = slotsOf(table, [...(readsRecord(table.shape) ? table.others : []), order]);
  const isLocked = lock && (!!table.version || table.embedded.length > 0);
  const rows = await session.run(sql`${selectRows(session, table, slots, foreignKey)}
    where ${allOf([where, ...conditionsSql(conditions, session.postgres)])}
    order by ${ordering(table, order)}${locking(session, isLocked)}`);
  const groups = groupBy(rows, (row) => String(row[foreignKey.name]));
  return (parent) => {
    const key = keyOf(link, parent);
    const all = (key == null ? [] : (groups.get(String(key)) ?? [])).map((row) => toBranch(table, slots, row, parent));
    refuseRepeatedIds(table, all);
    const branches = all
      .filter(({ record }) => !isWithin(parent, table, record.id))
      .slice(0, association.many ? undefined : 1);
    const records = branches.map(({ record }) => record);
    parent.record[association.name] = association.many ? records : (records[0] ?? null);
    return branches;
  };
}

/** The value by which a parent finds an association's rows. */
function keyOf({ reference }: Link, { record, row }: Branch): unknown {
  return reference ? row[reference.name] : record.id;
}

function idsOf(branches: readonly Branch[]): unknown[] {
  return branches.map(({ record }) => record.id);
}

async function readJoin(session: Session, join: Join, branches: readonly Branch[]): Promise<void> {
  const { field, relation, foreignKey, otherKey, conditions } = join;
  const where = [among(foreignKey, idsOf(branches), session.postgres), ...conditionsSql(conditions, session.postgres)];
  const rows = await session.run(sql`${select(session, [foreignKey, otherKey], relation.ref)}
    where ${allOf(where)} order by ${relation.ref}.${sql.id(otherKey.name)}`);
  const groups = groupBy(rows, (row) => String(row[foreignKey.name]));
  for (const { record } of branches) {
    const ids = groups.get(String(record.id))?.map((row) => decode({ column: otherKey }, row[otherKey.name]));
    record[field.name] = load(field, ids);
  }
}

/** Where no index says that an id is unique, the rows that point at it may be another row's. */
async function refuseSharedIds(session: Session, table: Table, branches: readonly Branch[]): Promise<void> {
  if (table.id.key === "whole" || !isPointedAt(table)) return;
  const ids = [...new Set(idsOf(branches))];
  const count = await countRows(session, table.relation, among(table.id, ids, session.postgres));
  if (count > ids.length) throw sharedIdError(table);
}

/** One query for each association and list of ids, whatever the number of rows. */
async function readBelow(session: Session, table: Table, branches: Branch[], lock: boolean): Promise<void> {
  if (!branches.length) return;
  const { postgres } = session;
  const own: Link[] = ownLinks(table);
  const shares = [];
  for (const link of own) shares.push(await readLink(session, link, below(table, idsOf(branches), postgres), lock));
  // The loop also visits the branches that it adds.
  for (const branch of branches) for (const share of shares) for (const child of share(branch)) branches.push(child);
  await refuseSharedIds(session, table, branches);
  for (const join of table.joins) await readJoin(session, join, branches);
  for (const link of table.links.filter((each) => !own.includes(each))) {
    const keys = branches.flatMap((branch) => keyOf(link, branch) ?? []);
    const share = await readLink(session, link, among(link.foreignKey ?? link.table.id, keys, postgres), lock);
    await readBelow(session, link.table, branches.flatMap(share), lock);
  }
}

export async function readRecords(session: Session, table: Table, clauses: Sql, lock = false): Promise<Stored[]> {
  const slots = slotsOf(table, table.others);
  const rows = await session.run(sql`${selectRows(session, table, slots)} ${clauses}${locking(session, lock)}`);
  const branches = rows.map((row) => toBranch(table, slots, row));
  refuseRepeatedIds(table, branches);
  await readBelow(session, table, [...branches], lock);
  return branches.map(({ record }) => record as Stored);
}

/** A malformed id matches nothing. */
export function withIds({ table, conditions }: RowSet, ids: readonly unknown[], postgres: boolean): Sql {
  const isId = (id: unknown): boolean =>
    ["string", "number", "bigint"].includes(typeof id) && !misfit({ column: table.id }, id, postgres);
  const given = ids.filter(isId).map((id) => (typeof id === "bigint" ? String(id) : id));
  return allOf([among(table.id, given, postgres), ...conditionsSql(conditions, postgres)]);
}

function listedBy(table: Table, { scope, filter, search }: ListQuery, postgres: boolean): Sql {
  return allOf([
    ...conditionsSql(recordsIn(table, scope).conditions, postgres),
    ...matchesFilter(table, filter, postgres),
    ...matchesSearch(table, search, postgres),
  ]);
}

/** Whether a search has an id, a scope or a filter that its column's type refuses, and so matches nothing. */
export function asksForNothing(session: Session, table: Table, query: ListQuery & { id?: Id }): Promise<boolean> {
  const { postgres } = session;
  const where = [listedBy(table, query, postgres), withIds({ table, conditions: [] }, [query.id], postgres)];
  return isUnreadable(session, sql`select 1 from ${table.relation.ref} where ${allOf(where)}`);
}

/** With `lock`, other writers of the records, and of their rows that have versions, wait until the transaction ends. */
export function findRecords(session: Session, records: RowSet, ids: readonly Id[], lock = false): Promise<Stored[]> {
  const { table } = records;
  // Locks that are taken in one order cannot deadlock.
  const clauses = sql`where ${withIds(records, ids, session.postgres)} order by ${ordering(table, undefined)}`;
  return readRecords(session, table, clauses, lock);
}

export async function listRecords(
  session: Session,
  table: Table,
  query: ListQuery,
): Promise<{ records: Stored[]; total: number }> {
  const { sort, page = 1, perPage } = query;
  const where = listedBy(table, query, session.postgres);
  const order = ordering(table, sort ? slotNamed(table, sort.replace(/^-/, "")) : undefined, sort?.startsWith("-"));
  const total = await countRows(session, table.relation, where);
  const size = Math.min(Math.max(1, Math.floor(perPage ?? total) || 1), total);
  const skipped = perPage === undefined ? 0 : (Math.max(1, Math.floor(page) || 1) - 1) * size;
  if (!(skipped < total)) return { records: [], total };
  const clauses = sql`where ${where} order by ${order} limit ${sql.lit(size)} offset ${sql.lit(skipped)}`;
  return { records: await readRecords(session, table, clauses), total };
}
