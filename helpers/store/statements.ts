import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import type { Id } from "../model/shape.js";
import { UsageError } from "../model/usage-error.js";
import type { Column, Relation } from "./introspect.js";
import type { Session, Sql } from "./session.js";
import type { Table } from "./table.js";
import { decode, encode, selected } from "./values.js";

/** One row's parameters by column. */
export type Cells = Map<Column, unknown>;

/** SQLite takes 32,766 parameters in a statement, and PostgreSQL twice as many. */
const MOST_PARAMETERS = 30_000;
const MOST_ROWS = 1000;

export function inBatches<T>(rows: readonly T[], { columns }: Relation, most = MOST_ROWS): T[][] {
  const size = Math.min(most, Math.floor(MOST_PARAMETERS / (columns.size + 1)));
  return Array.from({ length: Math.ceil(rows.length / size) }, (_, at) => rows.slice(at * size, (at + 1) * size));
}

function tuples(rows: readonly unknown[][]): Sql {
  return sql.join(rows.map((row) => sql`(${sql.join(row)})`));
}

/** A column that only some rows have gets its default in the others. */
export function insertion(relation: Relation, rows: readonly Cells[]): Sql {
  const columns = [...relation.columns.values()].filter((column) => rows.some((cells) => cells.has(column)));
  if (!columns.length) return sql`insert into ${relation.ref} default values`;
  const values = rows.map((cells) =>
    columns.map((column) => (cells.has(column) ? cells.get(column) : sql.raw(column.fallback ?? "null"))),
  );
  return sql`insert into ${relation.ref} (${sql.join(columns.map(({ name }) => sql.id(name)))}) values ${tuples(values)}`;
}

/** Gives the new ids in the order of `rows`. */
export async function insertRows(session: Session, table: Table, rows: readonly Cells[]): Promise<Id[]> {
  const { postgres } = session;
  const { relation, id } = table;
  if (!id.fallback && (id.kind === "text" || id.kind === "uuid")) {
    for (const cells of rows) if (!cells.has(id)) cells.set(id, randomUUID());
  }
  // PostgreSQL returns each row as it inserts it. SQLite promises no order, but its rowids rise.
  const hasRowid = !postgres && !/without\s+rowid/i.test(relation.definition);
  const returned = sql`${selected(id, postgres)} as id${sql.raw(hasRowid ? ", cast(rowid as text) as place" : "")}`;
  const ids: Id[] = [];
  for (const batch of postgres || hasRowid ? [rows] : rows.map((cells) => [cells])) {
    const made = await session.run(sql`${insertion(relation, batch)} returning ${returned}`);
    if (hasRowid) made.sort((a, b) => Number(BigInt(a.place as string) - BigInt(b.place as string)));
    for (const row of made) if (row.id != null) ids.push(decode({ column: id }, row.id) as Id);
  }
  if (ids.length === rows.length) return ids;
  throw new UsageError(
    `The table ${relation.name} gave a new row no id. Make "${id.name}" a primary key with a default.`,
  );
}

/** Every row must have the same columns. */
export async function updateRows(
  session: Session,
  table: Table,
  rows: readonly { id?: Id; cells: Cells }[],
): Promise<void> {
  const { relation, id } = table;
  const columns = [...(rows[0]?.cells.keys() ?? [])];
  if (!columns.length) return;
  const typed = ({ cast }: Column, value: unknown): unknown => (cast ? sql`cast(${value} as ${sql.raw(cast)})` : value);
  const values = rows.map((row) => [
    typed(id, encode({ column: id }, row.id, session.postgres)),
    ...columns.map((column) => typed(column, row.cells.get(column))),
  ]);
  const assignments = columns.map(({ name }, at) => sql`${sql.id(name)} = knockform_new.${sql.id(`column${at + 2}`)}`);
  await session.run(sql`update ${relation.ref} set ${sql.join(assignments)} from (values ${tuples(values)}) as knockform_new
    where ${relation.ref}.${sql.id(id.name)} = knockform_new.column1`);
}
