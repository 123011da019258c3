import { sql } from "kysely";
import type { Session, Sql } from "../database/session.js";
import { groupBy } from "../group-by.js";
import { quoted, type Relation, sqliteNames } from "./introspect.js";
import type { Table } from "./table.js";

/** One column of a foreign key. */
interface KeyPart {
  readonly key: string;
  readonly schema: string | null;
  readonly holder: string;
  readonly source: string;
  readonly target: string;
}

function postgresKeys({ name }: Relation): Sql {
  return sql`select cast(pg_constraint.oid as text) as key, nspname as schema, relname as holder,
      source.attname as source, target.attname as target
    from pg_constraint cross join unnest(conkey, confkey) as pair(own, other)
      join pg_class on pg_class.oid = conrelid join pg_namespace on pg_namespace.oid = relnamespace
      join pg_attribute as source on source.attrelid = conrelid and source.attnum = own
      join pg_attribute as target on target.attrelid = confrelid and target.attnum = other
    where confrelid = to_regclass(${quoted(name)}) and confdeltype in ('c', 'n', 'd') and conparentid = 0`;
}

function sqliteKeys({ name }: Relation): Sql {
  const { table, schema, master } = sqliteNames(name);
  return sql`select tables.name || ' ' || part.id as key, ${schema} as schema, tables.name as holder, part."from" as source,
      coalesce(part."to", (select name from pragma_table_info(${table}, ${schema}) where pk = part.seq + 1)) as target
    from ${master} as tables, pragma_foreign_key_list(tables.name, ${schema}) as part
    where tables.type = 'table' and part."table" = ${table} collate nocase
      and part.on_delete not in ('NO ACTION', 'RESTRICT')`;
}

/** Whether a key is that of the model's own rows or lists, which go with their parent. */
function isOwn({ links, joins }: Table, { holder, source }: KeyPart): boolean {
  const own = [...joins, ...links.map(({ table, foreignKey }) => ({ relation: table.relation, foreignKey }))];
  return own.some(
    ({ relation, foreignKey }) => sqliteNames(relation.name).table === holder && foreignKey?.name === source,
  );
}

/** For each foreign key by which deleting a row would delete or change others, the test that it would. */
export async function cascadesFrom(session: Session, table: Table): Promise<Sql[]> {
  const parts = await session.run<KeyPart>((session.postgres ? postgresKeys : sqliteKeys)(table.relation));
  const keys = [...groupBy(parts, ({ key }) => key).values()].filter((key) => !key.some((part) => isOwn(table, part)));
  return keys.map((key) => {
    const { schema, holder } = key[0] as KeyPart;
    const columns = (side: "source" | "target"): Sql => sql.join(key.map((part) => sql.id(part[side])));
    return sql`(${columns("target")}) in (select ${columns("source")} from ${schema ? sql.id(schema, holder) : sql.id(holder)})`;
  });
}
