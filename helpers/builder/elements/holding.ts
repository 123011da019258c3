/** Which text each type of input can hold, and what it posts for the text that it is given. */

import type { Data } from "../../model/shape.js";
import { typeOf } from "../../model/types/type.js";
import type { BoundField } from "./bound-field.js";
import { accepts, isStrict } from "./input-types.js";

/** The digits that every browser keeps of a slider's value. */
const SLIDER_DIGITS = 12;

function numberIn(attribute: unknown, otherwise: number): number {
  return accepts("number", String(attribute)) ? Number(attribute) : otherwise;
}

/** Where a browser puts a slider that is given this value, or none: within its limits and on a step. */
function sliderValue(value: number | undefined, attributes: Data): number {
  const min = numberIn(attributes.min, 0);
  const max = Math.max(min, numberIn(attributes.max, 100));
  const within = Math.min(max, Math.max(min, value ?? (min + max) / 2));
  const tidy = (number: number): number => +number.toPrecision(SLIDER_DIGITS);
  if (/^any$/i.test(String(attributes.step))) return tidy(within);
  const step = Math.max(0, numberIn(attributes.step, 1)) || 1;
  // Without a `min`, steps are counted from the value itself.
  const base = numberIn(attributes.min, value ?? 0);
  const steps = Math.min(Math.round(tidy((within - base) / step)), Math.floor(tidy((max - base) / step)));
  // Adding the two parts leaves an error in their last digits, which shows where they cancel out.
  return tidy(+(base + steps * step).toFixed(SLIDER_DIGITS));
}

function sliderHolds({ field }: BoundField, text: string, attributes: Data): boolean {
  // A slider drops zeros after the point, which matters only to a field that keeps its text.
  const wanted = typeOf(field).number === "exact" ? text.replace(/(\.\d*[1-9])0+$|\.0+$/, "$1") : text;
  return !/e/i.test(text) && String(sliderValue(+text, attributes)) === wanted;
}

/** Email and URL inputs trim their text, and Chromium turns a domain into punycode and back. */
export function isRewrittenAddress(text: string): boolean {
  const domain = text.includes("@") ? text.slice(text.indexOf("@")) : "";
  return text !== text.trim() || /[^ -~]|xn--/i.test(domain) || /\s,|,\s/.test(text);
}

/**
 * The type of the input that shows this text, or `textarea`. It is the type that was asked for, unless that would drop
 * or change the text. A form without a model follows Rails.
 */
export function holderFor(control: BoundField, type: string, text: string | null, attributes: Data): string {
  // No note can say which of a stored list's inputs was left alone.
  if (control.field.list && control.scope.row.persisted && control.scope.rendering.subject.isParsed) {
    if (type === "range" && !text) return "number";
    if (type === "color" && (!text || text !== text.toLowerCase())) return "text";
  }
  if (!text || type === "hidden" || type === "textarea" || !control.scope.rendering.subject.isParsed) return type;
  // A widget of the page's own may need its input. The server knows that an input drops line breaks.
  if (/[\r\n]/.test(text) && !attributes["data-bind"]) return "textarea";
  if (type === "email" || type === "url") return isRewrittenAddress(text) ? "text" : type;
  if (isStrict(type) && !accepts(type, text)) return "text";
  // Browsers shorten the seconds of a date and time in different ways.
  if (type === "datetime-local" && text.includes(".")) return "text";
  return type === "range" && attributes.value === undefined && !sliderHolds(control, text, attributes)
    ? "number"
    : type;
}

/** What an input posts untouched, where that can differ from its text. */
export function untouchedText(type: string, text: string | null, attributes: Data): string | undefined {
  if (type === "color") return String(attributes.value);
  if (type === "range" && !text) return String(sliderValue(undefined, attributes));
  return type === "datetime-local" && text?.length === 19 ? text.replace(/:00$/, "") : undefined;
}

/** Whether an input of this type holds the text whatever its attributes, and needs no note about it. */
export function isPlainlyHeld(control: BoundField, type: string, text: string): boolean {
  if (type === "range" || type === "color" || (control.field.trim && isRewrittenAddress(text))) return false;
  return holderFor(control, type, text, {}) === type && (untouchedText(type, text, {}) ?? text) === text;
}
