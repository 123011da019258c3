import { failedText } from "../../model/form/row-json.js";
import { directionOf } from "../../model/language-tags.js";
import { impliedAttributes } from "../../model/rules/attributes.js";
import { type Data, type Field, toArray } from "../../model/shape.js";
import { CANONICAL, format, load } from "../../model/types/cast.js";
import { mayBeMisread } from "../../model/types/query-text.js";
import { typeOf } from "../../model/types/type.js";
import { isDoubtedIfTyped } from "../../model/typing/doubts.js";
import { escapeText } from "../html.js";
import type { RowScope } from "../rendering.js";
import type { Guess } from "../subjects/subject.js";
import { flatten, startTag } from "../tag.js";
import { BoundField, type ControlOptions } from "./bound-field.js";
import { holderFor, isRewrittenAddress, untouchedText } from "./holding.js";
import { accepts, DATE_FORMATS, type DateFormat, isStrict, withoutSeconds } from "./input-types.js";
import { shownChoice, shownNote, unreadableNote } from "./notes.js";

function isNumeric(type: string): boolean {
  return type === "number" || type === "range";
}

/** How many lines a field that keeps its text is read as, unless a note names its control. */
function linesOf(field: Field): "one" | "several" | undefined {
  const { verbatim, secret, control } = typeOf(field);
  return !verbatim || secret ? undefined : control === "textarea" ? "several" : "one";
}

function guessFor(type: string, dateFormat: DateFormat | undefined): Guess | undefined {
  if (type === "password") return { type };
  return isNumeric(type) ? { type: "float" } : dateFormat && { dateFormat };
}

/** What an `<input>` of this type or a `<textarea>` shows. A number input's text is the same in every language. */
export function shownText(control: BoundField, type: string): string | null {
  if (typeOf(control.field).secret) return null;
  if (control.failed || !isStrict(type)) return control.text();
  return control.formatted(isNumeric(type) ? CANONICAL : undefined);
}

function colorOf(text: string | null): string {
  return text && accepts("color", text) ? text.toLowerCase() : "#000000";
}

/** A `Date` given as an attribute is shown in the field's time zone, if it has one. */
function formatDates({ field }: BoundField, given: Data, dateFormat: DateFormat): void {
  for (const key of ["value", "min", "max"]) {
    const value = given[key];
    if (!value) continue;
    given[key] = dateFormat(
      field.timeZone && value instanceof Date ? format(field, load(field, value), CANONICAL) : value,
    );
  }
}

/** An input of the type that was asked for, or the control that stands in for one that would change the text. */
function oneInput(control: BoundField, asked: string, text: string | null, given: Data): string {
  const { field, scope } = control;
  // The template answers for a value that it gives itself.
  const isOwn = given.value === undefined;
  const limits = asked === "range" ? { ...impliedAttributes(field, asked, scope.row.persisted), ...given } : given;
  const type = holderFor(control, asked, text, limits);
  if (type === "textarea" && isOwn) {
    control.postsAs("textarea");
    const { multiple: _, ...attributes } = given;
    return textAreaTag(control, attributes, text);
  }
  if ((linesOf(field) === "several" || field.list) && asked !== "hidden") control.postsAs("text");
  else if (field.trim && type !== "email" && type !== "url" && isRewrittenAddress(text ?? "")) control.postsAs("text");
  const kind = type === "textarea" ? asked : type;
  const own: Data = { type: kind, value: kind === "color" ? colorOf(text) : text, size: given.maxlength };
  if (kind === "hidden") own.autocomplete = "off";
  if (kind === "text" && (asked === "email" || asked === "url")) own.inputmode = asked;
  // A box that runs from right to left would show a typed -12.5 as 12.5-, and 1 200 as 200 1.
  const isNumber = kind === "number" || (kind === "text" && typeOf(field).number);
  if (isNumber && directionOf(scope.rendering.catalogue.locale) === "rtl") own.dir = "ltr";
  const attributes = control.attributes(kind, "value", own, given);
  const input = startTag("input", attributes);
  if (field.list) return input;
  const untouched = isOwn ? untouchedText(kind, text, attributes) : undefined;
  const note = untouched === undefined ? "" : (text ? shownNote : shownChoice)(control, untouched, attributes);
  return input + note + unreadableNote(control, kind);
}

/** `multiple` makes an input one element of a list, as in Rails. Unless it is given a value, each element gets one. */
function elementInputs(control: BoundField, asked: string, options: Data): string {
  const { field, scope } = control;
  // No binding could tell which element an input holds.
  const given: Data = { ...options, name: options.name ?? `${control.name}[]`, bind: false };
  const locale = isNumeric(asked) ? CANONICAL : scope.rendering.valueLocale;
  const texts = control.failed
    ? toArray(failedText(scope.row, field.name))
    : toArray(control.value).map((each) => format(field, each, locale));
  const [first = "", ...others] = given.value === undefined ? texts : [];
  const label = given["aria-label"] ?? scope.rendering.catalogue.messageContext(scope.row.shape, field.name).attribute;
  const later = (text: string, index: number): string =>
    oneInput(control, asked, text, { ...given, id: `${given.id ?? control.id}--${index + 2}`, "aria-label": label });
  return oneInput(control, asked, first, given) + others.map(later).join("") + control.after;
}

function textAreaTag(control: BoundField, given: Data, text: unknown, own: Data = {}): string {
  const { row, rendering } = control.scope;
  const attributes = control.attributes("textarea", "value", own, given);
  // A browser would post the stored text with line breaks of its own. The script restores the wrapping at an edit.
  if (text && /^hard$/i.test(String(given.wrap)) && row.persisted && rendering.subject.isParsed)
    Object.assign(attributes, { wrap: undefined, "data-hard-wrap": "" });
  const start = startTag("textarea", attributes);
  // The parser drops one newline after the tag, so text that starts with one keeps it.
  return `${start}\n${escapeText(String(text ?? ""))}</textarea>`;
}

export function textInput(scope: RowScope, usual: string, name: string, options?: ControlOptions): string {
  const { type: chosen, within, in: range = within, includeseconds, ...given } = flatten(options);
  const asked = String(chosen ?? usual);
  const usualFormat = DATE_FORMATS[asked];
  const dateFormat = usualFormat && includeseconds === false ? withoutSeconds(usualFormat) : usualFormat;
  const control = new BoundField(scope, name, guessFor(asked, dateFormat));
  const { field } = control;
  if (asked === "password") control.expect(typeOf(field).secret, "a password input", "field.password()");
  if (isNumeric(asked) && typeOf(field).number !== "whole" && linesOf(field) !== "one") {
    const { isQuery, subject, valueLocale } = scope.rendering;
    // A query does not say which control it came from, so a text box stands in where the number could be misread.
    if (asked === "number" && isQuery && subject.isParsed && mayBeMisread(field, valueLocale)) {
      const { min: _min, max: _max, step: _step, ...others } = given;
      return textInput(scope, "text", name, { inputmode: "decimal", ...others } as ControlOptions);
    }
    control.postsAs("number");
  }
  if (!isStrict(asked) && asked !== "hidden" && isDoubtedIfTyped(typeOf(field), scope.rendering.valueLocale))
    control.postsAs("text");
  if (dateFormat) formatDates(control, given, dateFormat);
  if (Array.isArray(range)) [given.min, given.max] = range;
  if (given.multiple && field.list) return elementInputs(control, asked, given);
  return oneInput(control, asked, shownText(control, asked), given) + control.after;
}

export function textArea(scope: RowScope, name: string, options?: ControlOptions): string {
  const control = new BoundField(scope, name);
  const { size, value = shownText(control, "textarea"), ...given } = flatten(options);
  if (linesOf(control.field) === "one" && !control.field.list) control.postsAs("textarea");
  const [cols, rows] = typeof size === "string" ? size.split("x") : [];
  return textAreaTag(control, given, value, { cols, rows }) + control.after;
}
