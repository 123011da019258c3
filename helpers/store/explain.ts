import { sql } from "kysely";
import { violationOf } from "./failures.js";
import { type Column, quoted } from "./introspect.js";
import type { Write } from "./plan.js";
import { type Reason, reasonAt } from "./refusal.js";
import type { Session } from "./session.js";

/** What pg adds to an error. */
type Detailed = Error & { column?: string; constraint?: string; table?: string; dataType?: string };

const CODES = { unique: "taken", foreignKey: "required", notNull: "blank", check: "invalid", value: "invalid" };

async function postgresSubject(session: Session, { table, cells }: Write, error: Detailed): Promise<string> {
  if (error.column) return error.column;
  if (violationOf(error) === "value" || error.dataType) {
    for (const [{ name, cast = "" }, value] of cells) {
      if (await session.attempt(() => session.run(sql`select cast(${value} as ${sql.raw(cast)})`))) return name;
    }
  }
  const relation = sql`to_regclass(${quoted(table.relation.name)})`;
  const [found] = await session.run<{ text: string }>(sql`
    select regexp_replace(pg_get_constraintdef(oid), ' REFERENCES .*', '') as text from pg_constraint
      where conrelid = ${relation} and conname = ${error.constraint ?? ""}
    union all select regexp_replace(pg_get_indexdef(indexrelid), '^.* USING ', '') from pg_index
      join pg_class on oid = indexrelid where indrelid = ${relation} and relname = ${error.constraint ?? ""}`);
  return found?.text ?? "";
}

/** SQLite does not say which reference is broken, so each is looked up. */
async function brokenReference(session: Session, { table, cells }: Write): Promise<string> {
  const keys = await session.run<{ table: string; from: string; to: string }>(sql`
    select "table", "from", coalesce("to", (select name from pragma_table_info("table") where pk = seq + 1)) as "to"
    from pragma_foreign_key_list(${table.relation.name})`);
  for (const key of keys) {
    const value = cells.get(table.relation.columns.get(key.from) as Column);
    const query = sql`select 1 from ${sql.id(key.table)} where ${sql.id(key.to)} = ${value}`;
    if (value != null && !(await session.run(query)).length) return key.from;
  }
  return "";
}

async function sqliteSubject(session: Session, write: Write, error: Error): Promise<string> {
  if (violationOf(error) === "foreignKey") return brokenReference(session, write);
  const subject = error.message.replace(/^.*?(: |column )/, "");
  const index = /^index '(.*)'$/.exec(subject)?.[1];
  if (index) {
    const [found] = await session.run<{ sql: string }>(sql`select sql from sqlite_master where name = ${index}`);
    return found?.sql.replace(/^[^(]*/, "") ?? "";
  }
  const checks = /constraint\s+["`]?(\w+)["`]?\s+check\s*(\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))/gi;
  const named = [...write.table.relation.definition.matchAll(checks)].find(([, name]) => name === subject);
  return named?.[2] ?? subject.replace(/\w+\./g, "");
}

/** The form's error for a row that the database refused: on the field that the constraint is about, if there is one. */
export async function explain(session: Session, write: Write, error: Error): Promise<Reason> {
  const { table, shape, path, link, fields } = write;
  const subject = await (session.postgres ? postgresSubject : sqliteSubject)(session, write, error);
  // A partial index's condition and quoted text may hold other columns' names.
  const words = subject.replace(/'[^']*'|\swhere\s.*/gis, "").match(/[\p{L}\p{N}_]+/gu) ?? [];
  const about = words.flatMap((word) =>
    table.slots.filter(
      ({ column, name }) =>
        column.name === word && column !== link?.foreignKey && shape.fields.some((field) => field.name === name),
    ),
  );
  const violation = violationOf(error) ?? "value";
  const isUnique = violation === "unique";
  const ruled = about.find(({ field }) => isUnique && field?.rules.some(({ name }) => name === "uniqueness"));
  const changed = about.filter(({ name }) => name in fields);
  // An index starts with its scope, and a check with its subject.
  const slot = ruled ?? (changed.length ? changed : about).at(isUnique ? -1 : 0);
  return slot ? reasonAt(path, slot.name, CODES[violation]) : reasonAt(path, "base", isUnique ? "taken" : "invalid");
}
