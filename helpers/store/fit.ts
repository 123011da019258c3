import type { Data } from "../model/shape.js";
import { compareDecimals } from "../model/types/decimal-text.js";
import { isNothing, type Target } from "./values.js";

/** An error's code and parameters. */
export type Misfit = readonly [code: string, params?: Data];

const BITS: Readonly<Record<string, bigint>> = { smallint: 15n, integer: 31n };
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

function integerMisfit(text: string, bits: bigint): Misfit | undefined {
  if (!/^(0|-?[1-9]\d*)$/.test(text)) return ["not_an_integer"];
  return text.length > 20 || BigInt(text) >= 2n ** bits || BigInt(text) < -(2n ** bits) ? ["too_large"] : undefined;
}

function decimalMisfit(text: string, precision: number, scale: number): Misfit | undefined {
  const [, whole = "", fraction = ""] = /^-?0*(\d*)(?:\.(\d*?)0*)?$/.exec(text) ?? [];
  if (fraction.length > scale) return ["too_many_decimals", { count: scale }];
  return whole.length > precision - scale ? ["too_many_digits", { count: precision - scale }] : undefined;
}

/** Why a column cannot hold a value exactly. The database would round it, or refuse it without naming the column. */
export function misfit(target: Target, value: unknown, postgres: boolean): Misfit | undefined {
  const { column, field } = target;
  const { kind, type } = column;
  if (typeof value === "object" || typeof value === "boolean" || isNothing(target, value, postgres)) return undefined;
  const text = String(value);
  if (text.includes("\0")) return ["null_character"];
  if (!postgres) {
    const rounds = field?.type === "decimal" && kind !== "text" && type && compareDecimals(+text, text) !== 0;
    if (rounds) return ["too_large"];
    return kind === "integer" && !field ? integerMisfit(text, 63n) : undefined;
  }
  if (kind === "integer") return integerMisfit(text, BITS[type] ?? 63n);
  if (kind === "uuid") return UUID.test(text) ? undefined : ["invalid"];
  const [size, scale = 0] = type.match(/\d+/g)?.map(Number) ?? [];
  if (!size) return undefined;
  if (kind === "decimal") return decimalMisfit(text, size, scale);
  return kind === "text" && [...text].length > size ? ["too_long", { count: size }] : undefined;
}
