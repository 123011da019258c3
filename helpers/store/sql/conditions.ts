import { sql } from "kysely";
import { type Data, toArray } from "../../model/shape.js";
import type { ListQuery } from "../../model/store.js";
import { typeOf } from "../../model/types/type.js";
import { UsageError } from "../../model/usage-error.js";
import type { Session, Sql } from "../database/session.js";
import type { RowLocation } from "../saving/plan.js";
import type { Column } from "../schema/introspect.js";
import { type Condition, type RowSet, type Slot, slotNamed, type Table } from "../schema/table.js";
import { misfit } from "./fit.js";
import { type ColumnOfField, encode, isNothing } from "./values.js";

const NEVER = sql`1 = 0`;
/** SQLite refuses a pattern of more than 50,000 bytes. */
const LONGEST_GLOB = 4000;

export function allOf(conditions: readonly Sql[]): Sql {
  return conditions.length ? sql.join(conditions, sql` and `) : sql`1 = 1`;
}

/** The ids travel as one parameter, however many there are. */
export function among({ name }: Column, ids: readonly unknown[], postgres: boolean): Sql {
  if (postgres) return sql`${sql.id(name)} = any(${ids})`;
  return sql`${sql.id(name)} in (select +value from json_each(${JSON.stringify(ids)}))`;
}

/** A value that the column could not hold matches nothing. */
export function equals(slot: ColumnOfField, value: unknown, postgres: boolean): Sql {
  const column = sql.id(slot.column.name);
  if (isNothing(slot, value, postgres)) return sql`${column} is null`;
  return misfit(slot, value, postgres) ? NEVER : sql`${column} = ${encode(slot, value, postgres)}`;
}

/** Pairs travel as two parameters at most. The test of the first column alone lets an index serve. */
export function amongPairs(
  columns: readonly [Column, Column],
  pairs: readonly (readonly unknown[])[],
  postgres: boolean,
): Sql {
  const valuesAt = (at: number): unknown[] => pairs.map((pair) => pair[at]);
  const arrays = columns.map(({ cast }, at) => sql`cast(${valuesAt(at)} as ${sql.raw(`${cast}[]`)})`);
  const source = postgres
    ? sql`select * from unnest(${sql.join(arrays)})`
    : sql`select value ->> 0, value ->> 1 from json_each(${JSON.stringify(pairs)})`;
  const names = sql.join(columns.map(({ name }) => sql.id(name)));
  return sql`${among(columns[0], [...new Set(valuesAt(0))], postgres)} and (${names}) in (${source})`;
}

/** An undefined value is most likely a missing user, and must not widen a scope. */
export function conditionsOf(owner: string, values: Data | undefined, slotFor: (name: string) => Slot): Condition[] {
  if (values != null && typeof values !== "object") {
    throw new UsageError(`${owner} must be an object of column values, such as { type: "Invoice" }.`);
  }
  return Object.entries(values ?? {}).map(([name, value]) => {
    if (value !== undefined && !Array.isArray(value)) return { slot: slotFor(name), value };
    throw new UsageError(`${owner}'s ${name} is ${value ? "an array" : value}. Give one value, or null to match NULL.`);
  });
}

/** The records of a table that are in a scope. */
export function recordsIn(table: Table, scope: Data | undefined): RowSet {
  const scoped = conditionsOf("The scope", scope, (name) => slotNamed(table, name));
  return { table, conditions: [...scoped, ...table.conditions] };
}

export function conditionsSql(conditions: readonly Condition[], postgres: boolean): Sql[] {
  return conditions.map(({ slot, value, not }) => {
    const test = equals(slot, value, postgres);
    return not ? sql`(${test}) is not true` : test;
  });
}

/** Matches these rows of one set and no others: by id, by parent, and by the set's conditions. */
export function atPlaces(rows: readonly RowLocation[], postgres: boolean): Sql {
  const { table, foreignKey, conditions } = (rows[0] as RowLocation).set;
  const keyed = foreignKey
    ? amongPairs(
        [table.id, foreignKey],
        rows.map(({ id, parentId }) => [id, parentId]),
        postgres,
      )
    : among(
        table.id,
        rows.map(({ id }) => id),
        postgres,
      );
  return allOf([keyed, ...conditionsSql(conditions, postgres)]);
}

/**
 * Whether a query fails on one of its parameters, which its column's type refuses. With no row read, it cannot be
 * for anything that is stored.
 */
export async function isUnreadable(session: Session, query: Sql): Promise<boolean> {
  return !!(await session.attempt(() => session.run(sql`${query} limit 0`)));
}

export function casesOf(letter: string): string[] {
  const upper = letter.toUpperCase();
  const cases = [letter, letter.toLowerCase(), upper, upper.toLowerCase()];
  return [...new Set(cases.filter((each) => [...each].length === 1))];
}

/** In PostgreSQL a column's own collation may know no letters beyond ASCII, or allow no search. */
export function lowered(text: Sql, postgres: boolean): Sql {
  return sql`lower(cast(${text} as text)${sql.raw(postgres ? ' collate "default"' : "")})`;
}

export function containsText({ name }: Column, text: string, postgres: boolean): Sql {
  if (text.includes("\0")) return NEVER;
  if (!postgres && text.length <= LONGEST_GLOB) {
    // SQLite's `like` and `lower` know only ASCII, so each letter becomes a class of its cases.
    const pattern = text.replace(/[*?[\p{L}]/gu, (letter) => `[${casesOf(letter).join("")}]`);
    return sql`${sql.id(name)} glob ${`*${pattern}*`}`;
  }
  return sql`${sql.raw(postgres ? "strpos" : "instr")}(${lowered(sql.id(name), postgres)}, lower(${text})) > 0`;
}

function listHolds({ column }: Slot, value: unknown, postgres: boolean): Sql {
  const [list, json] = [sql.id(column.name), JSON.stringify([value])];
  if (!postgres) return sql`${json} ->> 0 in (select value from json_each(nullif(${list}, '')))`;
  return column.kind === "array" ? sql`${list} @> ${[value]}` : sql`${list}::jsonb @> ${json}::jsonb`;
}

export function matchesFilter(table: Table, filter: Data | undefined, postgres: boolean): Sql[] {
  return Object.entries(filter ?? {}).flatMap(([name, value]) => {
    if (value === undefined) return [];
    const join = table.joins.find(({ field }) => field.name === name);
    if (join) {
      const owners = sql`select ${sql.id(join.foreignKey.name)} from ${join.relation.ref}`;
      return toArray(value).map((id) => {
        const lists = allOf([
          equals({ column: join.otherKey }, id, postgres),
          ...conditionsSql(join.conditions, postgres),
        ]);
        return sql`${sql.id(table.id.name)} in (${owners} where ${lists})`;
      });
    }
    const slot = slotNamed(table, name);
    if (slot.field?.list) return toArray(value).map((each) => listHolds(slot, each, postgres));
    const isText =
      typeof value === "string" && !!slot.field && typeOf(slot.field).verbatim && !typeOf(slot.field).secret;
    if (!isText) return equals(slot, value, postgres);
    return value ? containsText(slot.column, value, postgres) : [];
  });
}

export function matchesSearch(table: Table, search: ListQuery["search"], postgres: boolean): Sql[] {
  const slots = (search?.fields ?? []).map((name) => slotNamed(table, name));
  const secret = slots.find(({ field }) => field && typeOf(field).secret);
  if (secret) throw new UsageError(`A search cannot look in ${secret.name}, which is secret.`);
  return [...new Set(search?.text.split(/\s/))].filter(Boolean).map((word) => {
    const places = slots.map(({ column }) => containsText(column, word, postgres));
    return sql`(${sql.join([NEVER, ...places], sql` or `)})`;
  });
}

/** Nulls come last, or first when descending, on both databases. */
export function ordering(table: Table, slot: Slot | undefined, descending = false): Sql {
  // A bare name would mean the selected column, which may have been turned into text.
  const ref = ({ name }: Column): Sql => sql`${table.relation.ref}.${sql.id(name)}`;
  const direction = sql.raw(descending ? "desc nulls first" : "asc nulls last");
  const byId = sql`${ref(table.id)} ${direction}`;
  if (!slot) return byId;
  const isNumberInText = !!slot.field && typeOf(slot.field).number === "exact" && slot.column.kind === "text";
  return sql`${isNumberInText ? sql`cast(${ref(slot.column)} as numeric)` : ref(slot.column)} ${direction}, ${byId}`;
}
