import { sql, type TableNode } from "kysely";
import type { Session, Sql } from "../database/session.js";

export type Kind =
  "integer" | "decimal" | "text" | "uuid" | "boolean" | "json" | "array" | "calendar" | "instant" | "other";

export interface Column {
  readonly name: string;
  readonly kind: Kind;
  /** As the database spells it, with any length or scale. */
  readonly type: string;
  /** In PostgreSQL, the type without its length, so that a cast to it cuts nothing short. */
  readonly cast?: string;
  readonly nullable: boolean;
  /** Whether it is the whole of a unique key, or only part of one. */
  readonly key: "whole" | "part" | null;
  /** The SQL that gives the column's default in a list of values, if it has one. */
  readonly fallback: string | undefined;
}

/** A table as the database has it. */
export interface Relation {
  readonly name: string;
  readonly ref: Sql;
  readonly columns: ReadonlyMap<string, Column>;
  /** In SQLite, the statement that created it. */
  readonly definition: string;
}

const POSTGRES_KINDS: readonly (readonly [RegExp, Kind])[] = [
  [/\[\]$/, "array"],
  [/^(smallint|integer|bigint)$/, "integer"],
  [/^(numeric|money)/, "decimal"],
  [/^(text|citext|character.*)$/, "text"],
  [/^uuid$/, "uuid"],
  [/^boolean$/, "boolean"],
  [/^jsonb?$/, "json"],
  [/^timestamp.* with time zone$/, "instant"],
  [/^(date$|time(stamp)?\b)/, "calendar"],
];

const SQLITE_KINDS: readonly (readonly [RegExp, Kind])[] = [
  [/int/i, "integer"],
  [/char|clob|text/i, "text"],
  [/json/i, "json"],
  [/uuid/i, "uuid"],
  [/real|floa|doub|dec|num/i, "decimal"],
];

/** A name as `to_regclass` reads it. */
export function quoted(name: string): string {
  return name.replace(/[^.]+/g, (part) => `"${part.replaceAll('"', '""')}"`);
}

function kindOf(type: string, postgres: boolean): Kind {
  return (postgres ? POSTGRES_KINDS : SQLITE_KINDS).find(([pattern]) => pattern.test(type))?.[1] ?? "other";
}

/** An array column, as if it held one of its elements. */
export function elementOf(column: Column): Column {
  const type = column.type.replace(/\[\]$/, "");
  return { ...column, type, kind: kindOf(type, true) };
}

/** A domain may be made from another, so each is followed down to its base type. */
function postgresColumns(name: string): Sql {
  return sql`
    select attname as name, format_type(atttypid, -1) as "cast", not attnotnull as nullable,
      (with recursive base(id, modifier, depth) as (
        select atttypid, atttypmod, 0
        union all select typbasetype, typtypmod, depth + 1 from base join pg_type on oid = id and typtype = 'd'
      ) select format_type(id, modifier) from base order by depth desc limit 1) as type,
      case when atthasdef or attidentity <> '' then 'default' end as fallback,
      (select max(case when indnkeyatts = 1 and indkey[0] = attnum then 'whole' else 'part' end) from pg_index
        where indrelid = attrelid and indisunique and indpred is null and attnum = any(indkey)) as key
    from pg_attribute where attrelid = to_regclass(${quoted(name)}) and attnum > 0 and not attisdropped order by attnum`;
}

/** A SQLite table's name and schema, and the table that holds its definition. */
export function sqliteNames(name: string): { table: string; schema: string | null; master: Sql } {
  const [table, schema = null] = name.split(".").reverse() as [string, string?];
  return { table, schema, master: sql.table(schema ? `${schema}.sqlite_master` : "sqlite_master") };
}

function sqliteColumns(name: string): Sql {
  const { table, schema, master } = sqliteNames(name);
  const columns = sql`pragma_table_xinfo(${table}, ${schema})`;
  const keyOf = (size: Sql): Sql => sql`case ${size} when 1 then 'whole' else 'part' end`;
  return sql`
    select name, type, not "notnull" as nullable, dflt_value as fallback,
      (select sql from ${master} where name = ${table} collate nocase) as definition,
      coalesce(
        (select max(${keyOf(sql`(select count(*) from pragma_index_info(list.name, ${schema}))`)})
          from pragma_index_list(${table}, ${schema}) as list, pragma_index_info(list.name, ${schema}) as part
          where list."unique" and not list.partial and part.cid = own.cid and not (own.pk and list.origin <> 'pk' and
            (select max(pk) from ${columns}) = 1)),
        case when pk then ${keyOf(sql`(select max(pk) from ${columns})`)} end
      ) as key
    from ${columns} as own`;
}

async function relationNamed(session: Session, name: string): Promise<Relation | undefined> {
  const { postgres } = session;
  const rows = await session.run<Column & { definition?: string }>((postgres ? postgresColumns : sqliteColumns)(name));
  const columns = rows.map(({ name, type, cast, nullable, fallback, key }): [string, Column] => [
    name,
    { name, type, cast, key, kind: kindOf(type, postgres), nullable: !!nullable, fallback: fallback ?? undefined },
  ]);
  return rows[0] && { name, ref: sql.table(name), columns: new Map(columns), definition: rows[0].definition ?? "" };
}

/** Looks for a table under its own name, then under the one that plugins give it. Undefined if there is none. */
export async function introspect(session: Session, table: string): Promise<Relation | undefined> {
  const from = session.db.selectFrom(table as never).toOperationNode().from?.froms[0] as TableNode;
  const { schema, identifier } = from.table;
  const inSchema = (name: string): string => (schema ? `${schema.name}.${name}` : name);
  const [given, renamed] = [table.includes(".") ? table : inSchema(table), inSchema(identifier.name)];
  return (await relationNamed(session, given)) ?? (renamed === given ? undefined : relationNamed(session, renamed));
}

/** The columns' names as the application's own queries give them, which `CamelCasePlugin` changes. */
export async function resultNames(session: Session, columns: readonly string[]): Promise<string[]> {
  const selection = columns.map((name, index) => sql`${sql.lit(index)} as ${sql.raw(quoted(name))}`);
  const [row = {}] = await session.run(sql`select ${sql.join(selection)}`, session.executor);
  const names = [...columns];
  for (const [name, index] of Object.entries(row)) names[Number(index)] = name;
  return names;
}
