import type { Data } from "../../model/shape.js";
import { CANONICAL, format, load } from "../../model/types/cast.js";
import { escapeText } from "../html.js";
import type { Scope } from "../rendering.js";
import type { Guess } from "../source.js";
import { flatten, startTag } from "../tag.js";
import { Control, type ControlOptions } from "./control.js";
import { accepts, isStrict, SPELLINGS, type Spell, withoutSeconds } from "./spellings.js";

function isNumeric(type: string): boolean {
  return type === "number" || type === "range";
}

function guessFor(type: string, spell: Spell | undefined): Guess | undefined {
  if (type === "password") return { type };
  return isNumeric(type) ? { type: "float" } : spell && { spell };
}

/** What an `<input>` of this type or a `<textarea>` shows. A number input speaks no language. */
export function shownText(control: Control, type: string): string | null {
  if (control.field.type === "password") return null;
  if (control.failed || !isStrict(type)) return control.text();
  return control.formatted(isNumeric(type) ? CANONICAL : undefined);
}

/** A text input stands in for one that would drop the value. A form without a model follows Rails. */
export function typeFor(control: Control, type: string, text: string | null): string {
  return text && isStrict(type) && control.scope.rendering.source.form && !accepts(type, text) ? "text" : type;
}

function colorOf(text: string | null): string {
  return text && accepts("color", text) ? text.toLowerCase() : "#000000";
}

/** A `Date` given as an attribute is shown in the field's time zone, if it has one. */
function spellDates({ field }: Control, given: Data, spell: Spell): void {
  for (const key of ["value", "min", "max"]) {
    const value = given[key];
    if (!value) continue;
    given[key] = spell(field.timeZone && value instanceof Date ? format(field, load(field, value), CANONICAL) : value);
  }
}

export function textInput(scope: Scope, usual: string, name: string, options?: ControlOptions): string {
  const { type: chosen, within, in: range = within, includeseconds, ...given } = flatten(options);
  const asked = String(chosen ?? usual);
  const spelling = SPELLINGS[asked];
  const spell = spelling && includeseconds === false ? withoutSeconds(spelling) : spelling;
  const control = new Control(scope, name, guessFor(asked, spell));
  const { field } = control;
  if (asked === "password") control.expect(field.type === "password", "a password input", "field.password()");
  if (isNumeric(asked) && field.type !== "integer" && field.type !== "string") control.postsAs("number");
  else if ((field.type === "text" || field.list) && asked !== "hidden") control.postsAs("text");
  if (spell) spellDates(control, given, spell);
  const text = shownText(control, asked);
  const type = typeFor(control, asked, text);
  const own: Data = { type, value: type === "color" ? colorOf(text) : text, size: given.maxlength };
  if (type === "hidden") own.autocomplete = "off";
  if (Array.isArray(range)) [given.min, given.max] = range;
  // One element of a list, as Rails has it. No binding could tell which.
  if (given.multiple && field.list) Object.assign(given, { name: given.name ?? `${control.name}[]`, bind: false });
  return startTag("input", control.attributes(type, "value", own, given)) + control.after;
}

export function textArea(scope: Scope, name: string, options?: ControlOptions): string {
  const control = new Control(scope, name);
  const { size, value = shownText(control, "textarea"), ...given } = flatten(options);
  if (control.field.type === "string" && !control.field.list) control.postsAs("textarea");
  const [cols, rows] = typeof size === "string" ? size.split("x") : [];
  const start = startTag("textarea", control.attributes("textarea", "value", { cols, rows }, given));
  // The parser drops one newline after the tag, so text that starts with one keeps it.
  return `${start}\n${escapeText(String(value ?? ""))}</textarea>${control.after}`;
}
