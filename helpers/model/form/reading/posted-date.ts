import { lastText } from "../../input/envelope.js";
import type { Params } from "../../input/params.js";
import type { Field } from "../../shape.js";
import { typeOf } from "../../types/type.js";
import { DATE_PARTS, joinDate, partName } from "../../wire/date-parts.js";

export function takesDateParts(field: Field): boolean {
  return typeOf(field).layout === "date" && !field.list;
}

/** A date that was posted in parts, as one text. Undefined if no part was posted. */
export function postedDate(posted: Params, field: Field, stored: unknown, locale: string): string | undefined {
  if (!takesDateParts(field)) return undefined;
  const sent = DATE_PARTS.map((_, at) => posted.get(partName(field.name, at)));
  if (sent.every((part) => part === undefined)) return undefined;
  return joinDate(
    sent.map((part) => lastText(part) ?? ""),
    String(stored ?? ""),
    locale,
  );
}
