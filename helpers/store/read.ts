import { sql } from "kysely";
import type { Data, Id } from "../model/shape.js";
import type { ListQuery, Stored } from "../model/store.js";
import { load } from "../model/types/cast.js";
import { allOf, among, equals, inScope, matchesFilter, ordering } from "./conditions.js";
import type { Column } from "./introspect.js";
import type { Session, Sql } from "./session.js";
import { type Join, type Link, ownLinks, type Slot, slotNamed, type Table } from "./table.js";
import { decode, selected } from "./values.js";

/** A record while its rows are being read. */
interface Branch {
  readonly table: Table;
  readonly record: Data;
  readonly parent?: Branch;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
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

function toRecord({ version }: Table, slots: readonly Slot[], row: Data): Data {
  const record: Data = {};
  for (const slot of slots) record[slot.name] = decode(slot, row[slot.column.name]);
  if (version?.column.kind === "integer") record[version.name] ??= 0;
  return record;
}

/** Every row below `ids`, at any depth. */
function below(table: Table, ids: readonly unknown[], postgres: boolean): Sql {
  const [id, from, links] = [sql.id(table.id.name), table.relation.ref, ownLinks(table)];
  const any = (condition: (key: Column) => Sql): Sql =>
    sql.join(
      links.map((link) => condition(link.foreignKey)),
      sql` or `,
    );
  return sql`${id} in (with recursive knockform_tree(node) as (
    select ${id} from ${from} where ${any((key) => among(key, ids, postgres))}
    union select child.${id} from knockform_tree join ${from} as child
      on ${any((key) => sql`child.${sql.id(key.name)} = knockform_tree.node`)}
  ) select node from knockform_tree)`;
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
  const { table, foreignKey, order, association } = link;
  const slots = slotsOf(table, [order]);
  const query = select(session, [foreignKey, ...slots.map((slot) => slot.column)], table.relation.ref);
  const rows = await session.run(
    sql`${query} where ${where} order by ${ordering(table, order)}${locking(session, lock && !!table.version)}`,
  );
  const groups = groupBy(rows, (row) => String(row[foreignKey.name]));
  return (parent) => {
    const records = (groups.get(String(parent.record.id)) ?? [])
      .map((row) => toRecord(table, slots, row))
      .filter(({ id }) => !isWithin(parent, table, id))
      .slice(0, association.many ? undefined : 1);
    parent.record[association.name] = association.many ? records : (records[0] ?? null);
    return records.map((record) => ({ table, record, parent }));
  };
}

function idsOf(branches: readonly Branch[]): unknown[] {
  return branches.map(({ record }) => record.id);
}

async function readJoin(session: Session, join: Join, branches: readonly Branch[]): Promise<void> {
  const { field, relation, foreignKey, otherKey } = join;
  const rows = await session.run(sql`${select(session, [foreignKey, otherKey], relation.ref)}
    where ${among(foreignKey, idsOf(branches), session.postgres)} order by ${relation.ref}.${sql.id(otherKey.name)}`);
  const groups = groupBy(rows, (row) => String(row[foreignKey.name]));
  for (const { record } of branches) {
    const ids = groups.get(String(record.id))?.map((row) => decode({ column: otherKey }, row[otherKey.name]));
    record[field.name] = load(field, ids);
  }
}

/** One query for each association and list of ids, whatever the number of rows. */
async function readBelow(session: Session, table: Table, branches: Branch[], lock: boolean): Promise<void> {
  if (!branches.length) return;
  const { postgres } = session;
  const own = ownLinks(table);
  const shares = [];
  for (const link of own) shares.push(await readLink(session, link, below(table, idsOf(branches), postgres), lock));
  // The loop also visits the branches that it adds.
  for (const branch of branches) for (const share of shares) for (const child of share(branch)) branches.push(child);
  for (const join of table.joins) await readJoin(session, join, branches);
  for (const link of table.links.filter((each) => !own.includes(each))) {
    const share = await readLink(session, link, among(link.foreignKey, idsOf(branches), postgres), lock);
    await readBelow(session, link.table, branches.flatMap(share), lock);
  }
}

async function readRecords(session: Session, table: Table, clauses: Sql, lock = false): Promise<Stored[]> {
  const slots = slotsOf(table, table.others);
  const columns = slots.map((slot) => slot.column);
  const rows = await session.run(
    sql`${select(session, columns, table.relation.ref)} ${clauses}${locking(session, lock)}`,
  );
  const records = rows.map((row) => toRecord(table, slots, row));
  const branches = records.map((record) => ({ table, record }));
  await readBelow(session, table, branches, lock);
  return records as Stored[];
}

/** With `lock`, other writers of the record, and of its rows that have versions, wait until the transaction ends. */
export async function findRecord(
  session: Session,
  table: Table,
  id: Id,
  scope?: Data,
  lock = false,
): Promise<Stored | null> {
  const { postgres } = session;
  const scoped = inScope(table, scope, postgres);
  if (!["string", "number", "bigint"].includes(typeof id)) return null;
  const where = allOf([equals({ column: table.id }, id, postgres), ...scoped]);
  const [record] = await readRecords(session, table, sql`where ${where}`, lock);
  return record ?? null;
}

export async function listRecords(
  session: Session,
  table: Table,
  query: ListQuery,
): Promise<{ records: Stored[]; total: number }> {
  const { scope, filter, sort, page = 1, perPage } = query;
  const where = allOf([...inScope(table, scope, session.postgres), ...matchesFilter(table, filter, session.postgres)]);
  const order = ordering(table, sort ? slotNamed(table, sort.replace(/^-/, "")) : undefined, sort?.startsWith("-"));
  const [counted] = await session.run(sql`select count(*) as total from ${table.relation.ref} where ${where}`);
  const total = Number(counted?.total);
  const size = Math.min(Math.max(1, Math.floor(perPage ?? total) || 1), total);
  const skipped = perPage === undefined ? 0 : (Math.max(1, Math.floor(page) || 1) - 1) * size;
  if (!(skipped < total)) return { records: [], total };
  const clauses = sql`where ${where} order by ${order} limit ${sql.lit(size)} offset ${sql.lit(skipped)}`;
  return { records: await readRecords(session, table, clauses), total };
}
