import { count } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import type { Field } from "../shape.js";
import { UsageError } from "../usage-error.js";
import { exact, readDecimal } from "./decimal-text.js";
import { defineType } from "./define.js";
import { currencyPlaces, fractional } from "./numeric.js";

export interface DecimalOptions {
  /** Digits in all. */
  readonly precision?: number;
  /** Digits after the decimal mark. With a currency, the default is that currency's. */
  readonly scale?: number;
  /** An ISO 4217 code, such as `"EUR"`. */
  readonly currency?: string;
}

/** Pads to the field's scale. It never rounds: digits that do not fit are an error. */
function toScale(text: string, { scale, precision }: Field): string | Problem {
  const places = scale ?? (precision ? 0 : undefined);
  if (places === undefined) return text;
  const [whole = "", fraction = ""] = text.split(".");
  if (/[1-9]/.test(fraction.slice(places))) return new Problem("too_many_decimals", { count: places });
  if (precision && whole.replace(/^-?0?/, "").length > precision - places) {
    return new Problem("too_many_digits", { count: precision - places });
  }
  return places ? `${whole}.${fraction.slice(0, places).padEnd(places, "0")}` : whole;
}

/** An exact string, such as `"1234.50"`. */
export const decimal = defineType<string, DecimalOptions>("decimal", {
  ...fractional,
  number: "exact",
  parse(text, input) {
    const read = readDecimal(text, input);
    return read instanceof Problem ? read : toScale(read, input.field);
  },
  load(stored, field) {
    const text = exact(stored);
    if (text instanceof Problem) return String(stored);
    const fitted = toScale(text, field);
    return fitted instanceof Problem ? text : fitted;
  },
  ...(ON_SERVER && {
    options: { precision: count, scale: count, ...fractional.options },
    codes: [...fractional.codes, "too_many_decimals", "too_many_digits"],
    declare(field, owner) {
      if (field.precision !== undefined && (field.scale ?? 0) > field.precision) {
        throw new UsageError(`The scale of ${owner} cannot be more than its precision, which counts every digit.`);
      }
      const places = currencyPlaces(field, owner);
      return places === undefined ? undefined : { scale: field.scale ?? places };
    },
    jsonSchema({ precision, scale = precision ? 0 : undefined }) {
      const width = precision ? precision - (scale ?? 0) : undefined;
      const whole = width === 0 ? "0" : `(?:0|[1-9]\\d${width ? `{0,${width - 1}}` : "*"})`;
      const fraction = scale === undefined ? "\\d+" : scale ? `\\d{1,${scale}}0*` : "0+";
      return { type: "string", pattern: `^-?${whole}(?:\\.${fraction})?$` };
    },
  }),
});
