import type { Data } from "../../model/shape.js";
import { CANONICAL } from "../../model/types/cast.js";
import { escapeText } from "../html.js";
import type { Scope } from "../rendering.js";
import type { Guess } from "../source.js";
import { flatten, startTag } from "../tag.js";
import { Control, type ControlOptions } from "./control.js";
import { colorOf, SPELLINGS } from "./spellings.js";

function isNumeric(type: string): boolean {
  return type === "number" || type === "range";
}

/** These inputs take one spelling only, and show nothing for any other text. */
function isStrict(type: string): boolean {
  return isNumeric(type) || type in SPELLINGS;
}

function guessFor(type: string): Guess {
  if (type === "password") return { type };
  return isNumeric(type) ? { type: "float" } : SPELLINGS[type] ? { spell: SPELLINGS[type] } : {};
}

/** What an `<input>` of this type or a `<textarea>` shows. A number input speaks no language. */
export function shownText(control: Control, type: string): string | null {
  if (type === "password" || control.field.type === "password") return null;
  if (type === "color") return colorOf(control.text());
  if (control.failed || !isStrict(type)) return control.text();
  return control.formatted(isNumeric(type) ? CANONICAL : undefined);
}

export function textInput(scope: Scope, type: string, name: string, options?: ControlOptions): string {
  const control = new Control(scope, name, guessFor(type));
  const { field } = control;
  const given = flatten(options);
  const kind = String(given.type ?? (control.failed && isStrict(type) ? "text" : type));
  if (isNumeric(kind) && field.type !== "integer" && field.type !== "string") control.postsAs("number");
  else if (field.type === "text" && kind !== "hidden") control.postsAs("text");
  for (const key of SPELLINGS[type] ? ["value", "min", "max"] : []) {
    if (given[key]) given[key] = SPELLINGS[type]?.(given[key]);
  }
  const own: Data = { type: kind, value: shownText(control, kind), size: given.maxlength };
  if (kind === "hidden") own.autocomplete = "off";
  return startTag("input", control.attributes(kind, "value", own, given)) + control.after;
}

export function textArea(scope: Scope, name: string, options?: ControlOptions): string {
  const control = new Control(scope, name);
  const { size, value = shownText(control, "textarea"), ...given } = flatten(options);
  if (control.field.type === "string") control.postsAs("textarea");
  const [cols, rows] = typeof size === "string" ? size.split("x") : [];
  const start = startTag("textarea", control.attributes("textarea", "value", { cols, rows }, given));
  // The parser drops one newline after the tag, so text that starts with one keeps it.
  return `${start}\n${escapeText(String(value ?? ""))}</textarea>${control.after}`;
}
