import { isExpression, sql } from "kysely";
import type { Field } from "../../model/shape.js";
import { CANONICAL, format, load } from "../../model/types/cast.js";
import { typeOf } from "../../model/types/type.js";
import { UsageError } from "../../model/usage-error.js";
import type { Sql } from "../database/session.js";
import type { Column } from "../schema/introspect.js";
import type { Slot } from "../schema/table.js";

export type ColumnOfField = Pick<Slot, "column" | "field">;

const SAFE = sql.lit(Number.MAX_SAFE_INTEGER);
const INSTANT: Field = { name: "", type: "datetime", rules: [] };

/** Reads a column in a form that no driver rounds or moves to another time zone. */
export function selected({ name, kind, type }: Column, postgres: boolean): Sql {
  const column = sql.id(name);
  if (!postgres) {
    return sql`case when typeof(${column}) = 'integer' and ${column} not between -${SAFE} and ${SAFE}
      then cast(${column} as text) else ${column} end`;
  }
  if (type === "money") return sql`${column}::numeric::text`;
  if (kind === "instant") return sql`to_json(${column} at time zone 'UTC') #>> '{}'`;
  if (kind === "calendar") return sql`to_json(${column}) #>> '{}'`;
  if (kind === "array")
    return sql`to_json(${column}${sql.raw(/^(bigint|numeric)/.test(type) ? "::text[]" : "")})::text`;
  return kind === "integer" || kind === "decimal" || kind === "json" ? sql`${column}::text` : column;
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function holdsJson({ column, field }: ColumnOfField): boolean {
  return column.kind === "json" || !!(field && (field.list || typeOf(field).file));
}

/** What `selected` gave, as the record's value. */
export function decode(target: ColumnOfField, stored: unknown): unknown {
  const { column, field } = target;
  let value = stored;
  if (typeof stored === "bigint") value = Number(stored);
  else if (typeof stored === "string") {
    if (holdsJson(target) || column.kind === "array") value = stored === "" ? null : parsed(stored);
    else if (column.kind === "integer" && /^-?\d{1,99}$/.test(stored) && Number.isSafeInteger(+stored)) value = +stored;
    else if (!field && /^(timestamp|datetime)/i.test(column.type)) value = typeOf(INSTANT).load?.(stored, INSTANT);
  }
  return field ? load(field, value) : value;
}

function asText({ column, field }: ColumnOfField, value: object): string {
  if (!field) return JSON.stringify(value);
  if (typeOf(field).load) return format(field, value, CANONICAL);
  throw new UsageError(
    `The type ${field.type} has objects as values. Give it a load function that reads its text back, ` +
      `or make "${column.name}" a json column.`,
  );
}

/** A blank select gives empty text, which is no value to a foreign key, a uuid or an enum. */
export function isNothing({ column, field }: ColumnOfField, value: unknown, postgres: boolean): boolean {
  if (value !== "" || !field) return value == null;
  return /(_id|Id)$/.test(field.name) || (postgres && column.kind !== "text" && column.kind !== "json");
}

/** A value as a query's parameter. */
export function encode(target: ColumnOfField, value: unknown, postgres: boolean): unknown {
  const { column, field } = target;
  if (isNothing(target, value, postgres)) return null;
  if (value instanceof Uint8Array || isExpression(value)) return value;
  if (column.kind === "array") return value;
  if (holdsJson(target)) return JSON.stringify(value);
  if (value instanceof Date) return value.toISOString();
  if (typeof value === "object") return asText(target, value as object);
  if (postgres) return typeof value === "boolean" && column.kind !== "boolean" ? +value : value;
  if (field && typeOf(field).number === "exact" && column.kind === "decimal") return Number(value);
  // SQLite's drivers bind every number as a float, which a text column would keep as "5.0".
  return typeof value === "boolean" || Number.isSafeInteger(value) ? BigInt(value as number) : value;
}
