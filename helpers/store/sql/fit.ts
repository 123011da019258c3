import type { Data } from "../../model/shape.js";
import { compareDecimals } from "../../model/types/decimal-text.js";
import { typeOf } from "../../model/types/type.js";
import { elementOf } from "../schema/introspect.js";
import { type ColumnOfField, isNothing } from "./values.js";

/** An error's code and parameters. */
export type Misfit = readonly [code: string, params?: Data];

const BITS: Readonly<Record<string, bigint>> = { smallint: 15n, integer: 31n };
/** The precision and scale of `money`. */
const MONEY = [19, 2];
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

function integerMisfit(text: string, bits: bigint): Misfit | undefined {
  if (!/^(0|-?[1-9]\d*?)$/.test(text)) return ["not_an_integer"];
  return text.length > 20 || BigInt(text) >= 2n ** bits || BigInt(text) < -(2n ** bits) ? ["too_large"] : undefined;
}

function decimalMisfit(text: string, precision: number, scale: number): Misfit | undefined {
  const [, digitsBefore = "", digitsAfter = ""] = /^-?(\d*?)(?:\.(\d*?))?$/.exec(text) ?? [];
  const whole = digitsBefore.replace(/^0*?(?!0)/, "");
  const fraction = /^\d*?[1-9](?=0*?$)/.exec(digitsAfter)?.[0] ?? "";
  if (fraction.length > Math.max(scale, 0)) return ["too_many_decimals", { count: Math.max(scale, 0) }];
  if (scale < 0 && whole && !whole.endsWith("0".repeat(-scale))) return ["invalid"];
  const digits = Math.max(precision - scale, 0);
  return whole.length > digits ? ["too_many_digits", { count: digits }] : undefined;
}

/** What a `real` column gives back: the shortest number that rounds to the same 32 bits. */
function throughReal(value: number): number {
  const single = Math.fround(value);
  const spellings = Array.from({ length: 9 }, (_, at) => Number(single.toPrecision(at + 1)));
  return spellings.find((each) => Math.fround(each) === single) ?? single;
}

function floatMisfit(text: string, kept: number): Misfit | undefined {
  return compareDecimals(kept, text) === 0 ? undefined : ["too_large"];
}

/** Why a column cannot hold a value exactly. The database would round it, or refuse it without naming the column. */
export function misfit(target: ColumnOfField, value: unknown, postgres: boolean): Misfit | undefined {
  const { column, field } = target;
  const { kind, type } = column;
  if (kind === "array" && Array.isArray(value)) {
    const element = { field, column: elementOf(column) };
    return value.map((each) => misfit(element, each, postgres)).find(Boolean);
  }
  if (typeof value === "object" || typeof value === "boolean" || isNothing(target, value, postgres)) return undefined;
  const text = String(value);
  if (text.includes("\0")) return ["null_character"];
  const number = field && typeOf(field).number;
  const isExact = number === "exact" || number === "whole";
  if (!postgres) {
    if (number === "exact" && kind !== "text" && kind !== "json" && type) return floatMisfit(text, +text);
    return kind === "integer" && !field ? integerMisfit(text, 63n) : undefined;
  }
  if (kind === "integer") return integerMisfit(text, BITS[type] ?? 63n);
  if (kind === "uuid") return UUID.test(text) ? undefined : ["invalid"];
  if (isExact && type === "real") return floatMisfit(text, throughReal(+text));
  if (isExact && type === "double precision") return floatMisfit(text, +text);
  const [size, scale = 0] = type === "money" ? MONEY : (type.match(/-?\d+/g)?.map(Number) ?? []);
  if (!size) return undefined;
  if (kind === "decimal") return decimalMisfit(typeof value === "number" ? inDigits(value) : text, size, scale);
  return kind === "text" && [...text].length > size ? ["too_long", { count: size }] : undefined;
}

/** A number without an exponent. */
function inDigits(value: number): string {
  return /e/.test(String(value))
    ? value.toLocaleString("en", { useGrouping: false, maximumSignificantDigits: 17 })
    : String(value);
}
