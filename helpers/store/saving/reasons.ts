import { sql } from "kysely";
import { ruleOf } from "../../model/rules/rule.js";
import { violationOf } from "../database/failures.js";
import type { Session } from "../database/session.js";
import { type Column, quoted, sqliteNames } from "../schema/introspect.js";
import type { Slot } from "../schema/table.js";
import type { Write } from "./plan.js";
import { type Reason, reasonAt } from "./refusal.js";

/** What pg adds to an error. */
type Detailed = Error & { column?: string; constraint?: string; table?: string; schema?: string; dataType?: string };

const CODES = {
  unique: "taken",
  foreignKey: "required",
  notNull: "blank",
  check: "invalid",
  value: "invalid",
  blocked: "blocked",
};

async function postgresSubject(session: Session, { table, cells }: Write, error: Detailed): Promise<string> {
  if (error.column) return quoted(error.column);
  if (violationOf(error) === "value" || error.dataType) {
    for (const [{ name, cast = "" }, value] of cells) {
      if (await session.attempt(() => session.run(sql`select cast(${value} as ${sql.raw(cast)})`))) return quoted(name);
    }
  }
  // Behind a view or a partitioned table, the constraint belongs to another table.
  const relation = sql`to_regclass(${quoted(error.table ? `${error.schema}.${error.table}` : table.relation.name)})`;
  const [found] = await session.run<{ text: string }>(sql`
    select regexp_replace(pg_get_constraintdef(oid), ' REFERENCES .*', '') as text from pg_constraint
      where conrelid = ${relation} and conname = ${error.constraint ?? ""}
    union all select regexp_replace(pg_get_indexdef(indexrelid), '^.* USING ', '') from pg_index
      join pg_class on oid = indexrelid where indrelid = ${relation} and relname = ${error.constraint ?? ""}`);
  return found?.text ?? "";
}

/** SQLite does not say which reference is broken, so each is looked up. */
async function brokenReference(session: Session, { table, cells }: Write): Promise<string> {
  const { table: name, schema } = sqliteNames(table.relation.name);
  const keys = await session.run<{ table: string; from: string; to: string }>(sql`
    select "table", "from", coalesce("to", (select name from pragma_table_info("table", ${schema}) where pk = seq + 1)) as "to"
    from pragma_foreign_key_list(${name}, ${schema})`);
  for (const key of keys) {
    const value = cells.get(table.relation.columns.get(key.from) as Column);
    const query = sql`select 1 from ${schema ? sql.id(schema, key.table) : sql.id(key.table)} where ${sql.id(key.to)} = ${value}`;
    if (value != null && !(await session.run(query)).length) return quoted(key.from);
  }
  return "";
}

/** SQLite names the columns of a partial index, and not its condition. */
async function partialIndex(session: Session, { table }: Write, columns: string): Promise<string> {
  const { table: name, schema, master } = sqliteNames(table.relation.name);
  const [found] = await session.run<{ sql: string }>(sql`
    select sql from ${master} as entry join pragma_index_list(${name}, ${schema}) as list on list.name = entry.name
    where list."unique" and list.partial
      and (select group_concat(name) from pragma_index_info(entry.name, ${schema})) = ${columns}`);
  return found?.sql.replace(/^[^(]*/, "") ?? columns.replace(/[^,]+/g, quoted);
}

async function sqliteSubject(session: Session, write: Write, error: Error): Promise<string> {
  if (violationOf(error) === "foreignKey") return brokenReference(session, write);
  const subject = error.message.replace(/^.*?(: |column )/, "");
  const index = /^index '(.*)'$/.exec(subject)?.[1];
  if (index) {
    const { master } = sqliteNames(write.table.relation.name);
    const [found] = await session.run<{ sql: string }>(sql`select sql from ${master} where name = ${index}`);
    return found?.sql.replace(/^[^(]*/, "") ?? "";
  }
  if (violationOf(error) === "unique") return partialIndex(session, write, subject.replace(/[^.,]+\./g, ""));
  const checks = /constraint\s+["`]?(\w+)["`]?\s+check\s*(\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))/gi;
  const named = [...write.table.relation.definition.matchAll(checks)].find(([, name]) => name === subject);
  return named?.[2] ?? subject.replace(/\w+\./g, "");
}

/** All in a constraint's definition that could be mistaken for a column: text, types, functions and keywords. */
const NO_COLUMNS =
  /'[^']*'|\sinclude\s*\([^)]*\)|::(?:"[^"]*"|[\w.]+)(?: varying| precision| with(?:out)? time zone)?|\b(?:collate|as)\s+(?:"[^"]*"|\w+)|^(?:foreign|primary) key|\w+(?=\()/gi;

/** The names that a part of a constraint's definition mentions, in order. */
function namesIn(definition: string): string[] {
  const tokens = definition.match(/"(?:[^"]|"")+"|[\p{L}\p{N}_]+/gu) ?? [];
  return tokens.map((token) => token.replace(/^"|"$/g, "").replaceAll('""', '"').toLowerCase());
}

/** The form's error for a row that the database refused: on the field that the constraint is about, if there is one. */
export async function reasonFor(session: Session, write: Write, error: Error): Promise<Reason> {
  const { table, shape, path, set, fields, decided } = write;
  const violation = violationOf(error) ?? "value";
  if (violation === "blocked") return reasonAt(path, "base", CODES[violation]);
  const subject = await (session.postgres ? postgresSubject : sqliteSubject)(session, write, error);
  const [key = [], condition = []] = subject
    .replace(NO_COLUMNS, " ")
    .split(/\swhere\s/i)
    .map(namesIn);
  const isOpen = ({ column, name }: Slot): boolean =>
    column !== set.foreignKey && !decided.has(column) && shape.fields.some((field) => field.name === name);
  const slotsIn = (names: string[]): Slot[] =>
    names.flatMap((name) => table.slots.filter((slot) => slot.column.name.toLowerCase() === name && isOpen(slot)));
  // A partial index's condition counts only where its key has no field, as with one default for each parent.
  const about = slotsIn(key).length ? slotsIn(key) : slotsIn(condition);
  const isUnique = violation === "unique";
  const ruled = about.find(({ field }) => isUnique && field?.rules.some((rule) => ruleOf(rule).unique));
  const changed = about.filter(({ name }) => name in fields);
  // An index starts with its scope, and a check with its subject.
  const slot = ruled ?? (changed.length ? changed : about).at(isUnique ? -1 : 0);
  const link = table.links.find(({ reference }) => reference && key.includes(reference.name.toLowerCase()));
  const name = slot?.name ?? link?.association.name;
  return name ? reasonAt(path, name, CODES[violation]) : reasonAt(path, "base", isUnique ? "taken" : "invalid");
}
