import { randomUUID } from "node:crypto";
import { isExpression, sql } from "kysely";
import type { Id } from "../../model/shape.js";
import { UsageError } from "../../model/usage-error.js";
import type { Session, Sql } from "../database/session.js";
import type { RowLocation } from "../saving/plan.js";
import type { Column, Relation } from "../schema/introspect.js";
import type { Table } from "../schema/table.js";
import { allOf, conditionsSql } from "./conditions.js";
import { checkUpdated } from "./row-counts.js";
import { decode, encode, selected } from "./values.js";

/** One row's parameters by column. */
export type Cells = Map<Column, unknown>;

/** SQLite takes 32,766 parameters in a statement, and PostgreSQL twice as many. */
const MOST_PARAMETERS = 30_000;
const MOST_ROWS = 1000;

export function inBatches<T>(rows: readonly T[], { columns }: Relation): T[][] {
  const size = Math.min(MOST_ROWS, Math.floor(MOST_PARAMETERS / (columns.size + 2)));
  return Array.from({ length: Math.ceil(rows.length / size) }, (_, at) => rows.slice(at * size, (at + 1) * size));
}

export function tuples(rows: readonly unknown[][]): Sql {
  return sql.join(rows.map((row) => sql`(${sql.join(row)})`));
}

/** A parameter in a list of values, where PostgreSQL cannot infer its type. */
export function withSqlType({ cast }: Column, value: unknown): unknown {
  return cast ? sql`cast(${value} as ${sql.raw(cast)})` : value;
}

/** A SQLite table may answer a broken constraint by deleting the other row, or by skipping ours. */
function verb(word: "insert" | "update", { definition }: Relation): Sql {
  return sql.raw(/\bon\s+conflict\b/i.test(definition) ? `${word} or abort` : word);
}

/** A column that only some rows have gets its default in the others. */
export function insertion(relation: Relation, rows: readonly Cells[], id?: Column): Sql {
  const columns = [...relation.columns.values()].filter((column) => rows.some((cells) => cells.has(column)));
  const start = sql`${verb("insert", relation)} into ${relation.ref}`;
  if (!columns.length && rows.length === 1) return sql`${start} default values`;
  // A list of several rows needs a column, even when none has a value.
  if (!columns.length && id) columns.push(id);
  const values = rows.map((cells) =>
    columns.map((column) => (cells.has(column) ? cells.get(column) : sql.raw(column.fallback ?? "null"))),
  );
  return sql`${start} (${sql.join(columns.map(({ name }) => sql.id(name)))}) values ${tuples(values)}`;
}

/** The id that a row's cells give it, if they do. */
export function givenId({ id }: Table, cells: Cells): Id | undefined {
  const value = cells.get(id);
  if (value == null || isExpression(value)) return undefined;
  return decode({ column: id }, typeof value === "bigint" ? String(value) : value) as Id;
}

/** Gives the new ids in the order of `rows`. */
export async function insertRows(session: Session, table: Table, rows: readonly Cells[]): Promise<Id[]> {
  const { postgres } = session;
  const { relation, id } = table;
  if (!id.fallback && (id.kind === "text" || id.kind === "uuid")) {
    for (const cells of rows) if (!cells.has(id)) cells.set(id, randomUUID());
  }
  // PostgreSQL returns each row as it inserts it. SQLite promises no order, but the rowids that it chooses rise.
  const given = rows.map((cells) => (postgres ? undefined : givenId(table, cells)));
  const hasRowid = !postgres && !/without\s+rowid|^create\s+(temp\w*\s+)?view/i.test(relation.definition);
  const returned = sql`${selected(id, postgres)} as id${sql.raw(hasRowid ? ", cast(rowid as text) as place" : "")}`;
  const [known, unknown] = [
    rows.filter((_, at) => given[at] !== undefined),
    rows.filter((_, at) => given[at] === undefined),
  ];
  const made: Id[] = [];
  for (const batch of [known, ...(postgres || hasRowid ? [unknown] : unknown.map((cells) => [cells]))]) {
    if (!batch.length) continue;
    const found = await session.run(sql`${insertion(relation, batch, id)} returning ${returned}`);
    if (hasRowid) found.sort((a, b) => Number(BigInt(a.place as string) - BigInt(b.place as string)));
    for (const row of found) if (row.id != null) made.push(decode({ column: id }, row.id) as Id);
  }
  let next = known.length;
  if (made.length === rows.length) return given.map((each) => each ?? (made[next++] as Id));
  throw new UsageError(
    `The table ${relation.name} gave a new row no id. Make "${id.name}" a primary key with a default.`,
  );
}

/** Every row must be of the same set, and have the same columns. */
export async function updateRows(session: Session, rows: readonly (RowLocation & { cells: Cells })[]): Promise<void> {
  const [first] = rows;
  if (!first?.cells.size) return;
  const { postgres } = session;
  const { table, foreignKey, conditions } = first.set;
  const { relation, id } = table;
  const keys = foreignKey ? [id, foreignKey] : [id];
  const columns = [...first.cells.keys()];
  const values = rows.map((row) => [
    ...keys.map((column, at) => withSqlType(column, encode({ column }, at ? row.parentId : row.id, postgres))),
    ...columns.map((column) => withSqlType(column, row.cells.get(column))),
  ]);
  const value = (at: number): Sql => sql`knockform_new.${sql.id(`column${at + 1}`)}`;
  const assignments = columns.map(({ name }, at) => sql`${sql.id(name)} = ${value(keys.length + at)}`);
  const matches = keys.map(({ name }, at) => sql`${relation.ref}.${sql.id(name)} = ${value(at)}`);
  const updated = await session.run(sql`${verb("update", relation)} ${relation.ref} set ${sql.join(assignments)}
    from (values ${tuples(values)}) as knockform_new
    where ${allOf([...matches, ...conditionsSql(conditions, postgres)])} returning 1`);
  await checkUpdated(session, rows, updated.length);
}
