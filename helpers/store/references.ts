import { sql } from "kysely";
import type { Stored } from "../model/store.js";
import type { ReferenceQuery } from "../model/store-lookup.js";
import type { Session } from "./database/session.js";
import { readRecords, withIds } from "./read.js";
import { slotNamed, type Table } from "./schema/table.js";
import { allOf, conditionsSql, containsText, matchesSearch, ordering, recordsIn } from "./sql/conditions.js";

/**
 * The records for a `storeLookup`, without a count. Those that hold the words as they were typed come first, and then
 * the shortest text does, so an exact match leads.
 */
export function findReferences(session: Session, table: Table, query: ReferenceQuery): Promise<Stored[]> {
  const { postgres } = session;
  const { ids = [], search, perPage = 0, scope, nested } = query;
  const records = recordsIn(table, scope);
  const read = nested ? table : { ...table, links: [], joins: [] };
  if (!search) return readRecords(session, read, sql`where ${withIds(records, ids, postgres)}`);
  const where = allOf([...conditionsSql(records.conditions, postgres), ...matchesSearch(table, search, postgres)]);
  const first = slotNamed(table, search.fields[0] as string);
  const length = sql`length(cast(${table.relation.ref}.${sql.id(first.column.name)} as text))`;
  const asTyped = containsText(first.column, search.text, postgres);
  const order = sql`case when ${asTyped} then 0 else 1 end, ${length} nulls last, ${ordering(table, first)}`;
  return readRecords(session, read, sql`where ${where} order by ${order} limit ${sql.lit(perPage)}`);
}
