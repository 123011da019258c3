/** What the integer, float and decimal types have in common. */
import { optionalString } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import type { Field } from "../shape.js";
import { UsageError } from "../usage-error.js";
import { compareDecimals } from "./decimal-text.js";
import { marksOf, writeNumber } from "./marks.js";
import type { FieldType } from "./type.js";

export const numeric = {
  literal: true,
  display: (value, { field: { currency, scale }, locale }) =>
    writeNumber(value, locale, currency ?? "number", scale && Math.min(scale, 20)),
  compare: compareDecimals,
  ...(ON_SERVER && { layout: "number", codes: ["not_a_number", "too_large"] }),
} satisfies Partial<FieldType>;

export const fractional = {
  ...numeric,
  format: (value, { locale }) => String(value).replace(".", marksOf(locale).decimal),
  ...(ON_SERVER && {
    control: "decimal",
    options: { currency: optionalString },
    attributes: ({ scale }, control) =>
      isNumberControl(control) ? { step: scale === undefined ? "any" : (10 ** -scale).toFixed(scale) } : undefined,
  }),
} satisfies Partial<FieldType>;

export function isNumberControl(control: string): boolean {
  return control === "number" || control === "range";
}

/** Drivers give large integers and numerics as strings or bigints. */
export function loadNumber(stored: unknown): number {
  const number = Number(stored);
  return typeof stored !== "number" && compareDecimals(number, String(stored)) === 0 ? number : (stored as number);
}

/** The decimal places of a field's currency, if it has one. It throws for a code that is no currency's. */
export function currencyPlaces({ currency }: Field, owner: string): number | undefined {
  if (!currency) return undefined;
  try {
    return new Intl.NumberFormat("en", { style: "currency", currency }).resolvedOptions().maximumFractionDigits;
  } catch (cause) {
    throw new UsageError(`${owner}: ${(cause as Error).message}.`, { cause });
  }
}
