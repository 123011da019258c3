import { sql } from "kysely";
import { type Data, toArray } from "../model/shape.js";
import type { TakenQuery } from "../model/store.js";
import { UsageError } from "../model/usage-error.js";
import { misfit } from "./fit.js";
import type { Column } from "./introspect.js";
import type { Sql } from "./session.js";
import { type Slot, slotNamed, type Table } from "./table.js";
import { encode, isNothing, type Target } from "./values.js";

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
export function equals(slot: Target, value: unknown, postgres: boolean): Sql {
  const column = sql.id(slot.column.name);
  if (isNothing(slot, value, postgres)) return sql`${column} is null`;
  return misfit(slot, value, postgres) ? NEVER : sql`${column} = ${encode(slot, value, postgres)}`;
}

/** An undefined value is most likely a missing user, and must not widen the scope. */
export function checkScope(table: Table, scope: Data = {}): [Slot, unknown][] {
  return Object.entries(scope).map(([name, value]) => {
    if (value !== undefined && !Array.isArray(value)) return [slotNamed(table, name), value];
    throw new UsageError(
      `The scope's ${name} is ${value ? "an array" : value}. Give one value, or null to match NULL.`,
    );
  });
}

export function inScope(table: Table, scope: Data | undefined, postgres: boolean): Sql[] {
  return checkScope(table, scope).map(([slot, value]) => equals(slot, value, postgres));
}

/** SQLite's `like` and `lower` know only ASCII, so each letter becomes a class of its cases. */
function anyCase(text: string): string {
  return text.replace(/[*?[\p{L}]/gu, (letter) => {
    const cases = [letter, letter.toLowerCase(), letter.toUpperCase()].filter((each) => [...each].length === 1);
    return `[${[...new Set(cases)].join("")}]`;
  });
}

function matchesText({ name }: Column, text: string, whole: boolean, postgres: boolean): Sql {
  if (text.includes("\0")) return NEVER;
  if (!postgres && text.length <= LONGEST_GLOB) {
    return sql`${sql.id(name)} glob ${whole ? anyCase(text) : `*${anyCase(text)}*`}`;
  }
  const stored = sql`lower(cast(${sql.id(name)} as text))`;
  if (whole) return sql`${stored} = lower(${text})`;
  return sql`${sql.raw(postgres ? "strpos" : "instr")}(${stored}, lower(${text})) > 0`;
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
      return toArray(value).map(
        (id) => sql`${sql.id(table.id.name)} in (${owners} where ${equals({ column: join.otherKey }, id, postgres)})`,
      );
    }
    const slot = slotNamed(table, name);
    if (slot.field?.list) return toArray(value).map((each) => listHolds(slot, each, postgres));
    const isText = typeof value === "string" && (slot.field?.type === "string" || slot.field?.type === "text");
    if (!isText) return equals(slot, value, postgres);
    return value ? matchesText(slot.column, value, false, postgres) : [];
  });
}

export function holdsTaken(table: Table, { where, except, caseSensitive }: TakenQuery, postgres: boolean): Sql {
  const conditions = Object.entries(where).map(([name, value], index) => {
    const slot = slotNamed(table, name);
    const loose = !caseSensitive && !index && typeof value === "string";
    return loose ? matchesText(slot.column, value, true, postgres) : equals(slot, value ?? null, postgres);
  });
  return allOf([...conditions, sql`not (${among(table.id, except, postgres)})`]);
}

/** Nulls come last, or first when descending, on both databases. */
export function ordering(table: Table, slot: Slot | undefined, descending = false): Sql {
  // A bare name would mean the selected column, which may have been turned into text.
  const ref = ({ name }: Column): Sql => sql`${table.relation.ref}.${sql.id(name)}`;
  const direction = sql.raw(descending ? "desc nulls first" : "asc nulls last");
  const byId = sql`${ref(table.id)} ${direction}`;
  if (!slot) return byId;
  const isNumberInText = slot.field?.type === "decimal" && slot.column.kind === "text";
  return sql`${isNumberInText ? sql`cast(${ref(slot.column)} as numeric)` : ref(slot.column)} ${direction}, ${byId}`;
}
