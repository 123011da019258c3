import { sql, type TableNode } from "kysely";
import type { Db, Session, Sql } from "./session.js";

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
  [/^numeric/, "decimal"],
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

function postgresColumns(name: string): Sql {
  return sql`
    select attname as name, format_type(atttypid, -1) as "cast", not attnotnull as nullable,
      case typtype when 'd' then format_type(typbasetype, typtypmod) else format_type(atttypid, atttypmod) end as type,
      case when atthasdef or attidentity <> '' then 'default' end as fallback
    from pg_attribute join pg_type on pg_type.oid = atttypid
    where attrelid = to_regclass(${quoted(name)}) and attnum > 0 and not attisdropped order by attnum`;
}

function sqliteColumns(name: string): Sql {
  return sql`
    select name, type, not "notnull" as nullable, dflt_value as fallback,
      (select sql from sqlite_master where name = ${name} collate nocase) as definition
    from pragma_table_xinfo(${name})`;
}

/** Gives undefined if there is no such table. */
export async function introspect(session: Session, table: string): Promise<Relation | undefined> {
  const { postgres, db } = session;
  const from = db.selectFrom(table as never).toOperationNode().from?.froms[0] as TableNode;
  const schema = table.includes(".") ? undefined : from.table.schema?.name;
  const name = schema ? `${schema}.${table}` : table;
  const rows = await session.run<Column & { definition?: string }>((postgres ? postgresColumns : sqliteColumns)(name));
  const kinds = postgres ? POSTGRES_KINDS : SQLITE_KINDS;
  const columns = rows.map(({ name, type, cast, nullable, fallback }): [string, Column] => {
    const kind = kinds.find(([pattern]) => pattern.test(type))?.[1] ?? "other";
    return [name, { name, type, cast, kind, nullable: !!nullable, fallback: fallback ?? undefined }];
  });
  return rows[0] && { name, ref: sql.table(name), columns: new Map(columns), definition: rows[0].definition ?? "" };
}

/** The columns' names as the application's own queries give them, which `CamelCasePlugin` changes. */
export async function resultNames(db: Db, columns: readonly string[]): Promise<string[]> {
  const selection = columns.map((name, index) => sql`${sql.lit(index)} as ${sql.raw(quoted(name))}`);
  const [row = {}] = (await sql<object>`select ${sql.join(selection)}`.execute(db)).rows;
  const names = [...columns];
  for (const [name, index] of Object.entries(row)) names[Number(index)] = name;
  return names;
}
