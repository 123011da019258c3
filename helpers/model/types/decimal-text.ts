import { memo } from "../memo.js";
import { Problem } from "../problem.js";
import { marksOf } from "./marks.js";
import { standardText } from "./standard-text.js";
import type { TypeInput } from "./type.js";
import { LONGEST, plainCharacters } from "./typed-text.js";

const LARGEST_EXPONENT = 324;

/** The key is the decimal mark, the group mark and the size of a group. */
const patterns = memo(([decimal, mark = "", size]) => {
  const group = `[ ${mark.replace(/['’]/, "'’")}]`;
  const whole = `[1-9]\\d{0,2}(?:${group}\\d{${size},3})*${group}\\d{3}|\\d*`;
  return new RegExp(`^([+-]?) ?(${whole})(?:[${decimal}](\\d+))?(?:e([+-]?\\d+))?$`, "i");
});

/** The key is "locale currency". */
const ownSigns = memo((key): string[] => {
  const [locale, currency] = key.split(" ");
  return (["code", "symbol", "narrowSymbol"] as const)
    .map((currencyDisplay) =>
      plainCharacters(
        new Intl.NumberFormat(locale, { style: "currency", currency, currencyDisplay })
          .formatToParts(1)
          .find((part) => part.type === "currency")?.value as string,
      ),
    )
    .sort((a, b) => b.length - a.length);
});

/** The ways to write a currency in a locale, longest first. */
export function currencySigns(locale: string, currency: string): readonly string[] {
  return marksOf(locale).signs?.[currency] ?? ownSigns(`${locale} ${currency}`);
}

/** Reads a number as people in `locale` write it. The result is exact: `-1234.50`, with no exponent. */
export function readDecimal(typed: string, { field, locale }: TypeInput): string | Problem {
  let text = standardText(typed, locale, field.currency ?? "number");
  if (text.length > LONGEST) return new Problem(/^-?\d*?$/.test(text) ? "too_large" : "not_a_number");
  const symbol = field.currency && currencySigns(locale, field.currency).find((each) => each && text.includes(each));
  // A sign between two digits stays, so that 1€50 is an error and not 150.
  if (symbol && /^[+-]? ?¤|^[^¤]*¤$/.test(text.replace(symbol, "¤"))) {
    text = text.replace(symbol, "").trim();
  }
  const { decimal, group, groupSize } = marksOf(locale);
  const [, sign, grouped = "", fraction = "", exponent = "0"] = patterns(decimal + group + groupSize).exec(text) ?? [];
  if (!grouped && !fraction) return new Problem("not_a_number");
  if (Math.abs(+exponent) > LARGEST_EXPONENT) return new Problem("too_large");
  const whole = grouped.replace(/\D/g, "");
  const point = whole.length + +exponent;
  const digits = ("0".repeat(Math.max(0, -point)) + whole + fraction).padEnd(point, "0");
  const cut = Math.max(0, point);
  const before = digits.slice(0, cut).replace(/^0+/, "") || "0";
  const after = digits.slice(cut);
  return (sign === "-" && /[1-9]/.test(digits) ? "-" : "") + before + (after && `.${after}`);
}

/** A number, or a string in the exact form, in the exact form. */
export function exact(value: unknown): string | Problem {
  return readDecimal(String(value), { field: { name: "", type: "decimal", rules: [] }, locale: "en" });
}

/** Compares two numbers without rounding. Anything that is not one gives NaN. */
export function compareDecimals(a: unknown, b: unknown): number {
  if (typeof a === "number" && typeof b === "number") return a - b;
  const [x, y] = [exact(a), exact(b)];
  if (x instanceof Problem || y instanceof Problem) return Number.NaN;
  const scaled = (text: string): bigint => {
    const [whole, fraction = ""] = text.split(".");
    return BigInt(whole + fraction.padEnd(x.length + y.length, "0"));
  };
  return Math.sign(Number(scaled(x) - scaled(y)));
}
