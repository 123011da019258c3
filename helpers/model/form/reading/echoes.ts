/**
 * Tells what a browser posts by itself from what a visitor entered. Only the server needs this, for a page on which
 * no script runs. The builder's notes (`builder/elements/notes.ts`) say what cannot be told from the input alone.
 */
import { lastText } from "../../input/envelope.js";
import { ruleOf } from "../../rules/rule.js";
import type { Field } from "../../shape.js";
import { echoes } from "../../types/cast.js";
import { isBlank } from "../../types/typed-text.js";
import type { Note } from "../../wire/hidden.js";
import type { Row } from "../row.js";

function noteIn(holder: Row, note: Note, row: Row, field: Field): string | undefined {
  const notes = holder.posted?.get(note);
  return notes instanceof Map ? lastText(notes.get(`${row.shape.name}.${field.name}`)) : undefined;
}

/** Whether the input is what the page said that its control would post untouched. */
export function isShownEcho(row: Row, field: Field, input: unknown): boolean {
  const shown = typeof input === "string" ? noteIn(row, "_shown", row, field)?.slice(1) : undefined;
  // Browsers write a slider's number in their own ways, and to different lengths.
  const rounded = (text: unknown): string => Number.parseFloat(text as string).toPrecision(12);
  return (
    shown !== undefined &&
    (shown === input || (/^-?\d{1,1000}\.\d{1,1000}$/.test(shown) && rounded(shown) === rounded(input)))
  );
}

/** Whether the input is the stored list in the order of the page's choices. */
export function isReorderedEcho(row: Row, field: Field, input: unknown, stored: unknown, locale: string): boolean {
  return !!noteIn(row, "_unordered", row, field) && echoes({ ...field, options: true }, input, stored, locale, true);
}

function withAsciiDomain(address: string): string {
  return address.replace(/(?<=@)[^@]*[^\0-~][^@]*$/, (domain) =>
    URL.canParse(`http://${domain}`) ? new URL(`http://${domain}`).hostname : domain,
  );
}

/**
 * Email and URL inputs trim their text, and Chromium writes a domain in punycode. The builder gives such text a plain
 * input and says so, which leaves the markup that an application wrote itself, and pages from an earlier release.
 */
export function isAddressEcho(field: Field, input: unknown, stored: unknown): boolean {
  if (!field.trim || typeof stored !== "string" || typeof input !== "string" || input === stored) return false;
  const trimmed = stored.replace(/[\r\n]/g, "").trim();
  return input === trimmed || (trimmed.length < 255 && input === withAsciiDomain(trimmed));
}

/** Whether a blank in place of a stored value may stand for text such as 30 February, which a date input does not post. */
export function mayBeUnreadable(row: Row, field: Field, input: unknown, stored: unknown): boolean {
  if (input !== "" || isBlank(stored) || noteIn(row, "_emptied", row, field)) return false;
  // A field that must be filled in refuses the blank anyway.
  if (field.rules.some((rule) => ruleOf(rule).requires && !Object.keys(rule.options).length)) return false;
  return !!noteIn(row.root, "_strict", row, field);
}
