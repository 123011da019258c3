/** Hidden inputs that tell the server what a control does by itself. `model/form/reading/echoes.ts` reads them. */

import type { Row } from "../../model/form/row.js";
import { type Data, toArray } from "../../model/shape.js";
import { CANONICAL, readInput, same } from "../../model/types/cast.js";
import { isBlank } from "../../model/types/typed-text.js";
import { noteName } from "../../model/wire/hidden.js";
import { say } from "../../model/wording.js";
import { escapeText } from "../html.js";
import type { Rendering } from "../rendering.js";
import { startTag, tag, withClass } from "../tag.js";
import type { BoundField } from "./bound-field.js";

/** The script knows which controls were touched and what they hold, so its binding switches a note off. */
export function note(name: string, value: string, attributes: Data = {}): string {
  const { form } = attributes;
  return startTag("input", { type: "hidden", name, value, form, autocomplete: "off", "data-bind": "disable: true" });
}

/** Whether the row is a new one that `rejectIf` may leave unsaved, or is inside one. */
export function mayBeSkipped(row: Row | undefined): boolean {
  return !!row && !row.persisted && (!!row.association?.rejectIf || mayBeSkipped(row.parent));
}

export function isAsStored({ field, scope: { row, rendering }, value, failed }: BoundField): boolean {
  return !rendering.isQuery && row.persisted && !!row.stored && !failed && same(field, value, row.stored[field.name]);
}

/** Says what a control posts untouched, if that would change a stored value, or make a blank new row one to save. */
export function shownNote(control: BoundField, text: string, attributes: Data): string {
  const { field, scope, value } = control;
  const { row, rendering, place } = scope;
  if (!row.shape.fields.includes(field) || control.locked) return "";
  if (!isAsStored(control) && !(mayBeSkipped(row) && (isBlank(value) || value === field.default))) return "";
  const locale = attributes.type === "range" ? CANONICAL : rendering.valueLocale;
  if (readInput(field, text, value, locale, false) === value) return "";
  return note(noteName(place, "_shown", row, field), `=${text}`, attributes);
}

/** A checkbox that is no field's control, inside its label. */
export function labelledBox({ theme }: Rendering, box: Data, text: string, label?: Data): string {
  const input = startTag("input", withClass(theme.choiceControl, { type: "checkbox", ...box }));
  return tag("label", withClass(theme.choice, label), `${input} ${escapeText(text)}`);
}

/** `shownNote` for a control that cannot look blank. Without the script, a box lets a visitor mean what it shows. */
export function shownChoice(control: BoundField, text: string, attributes: Data): string {
  const shown = shownNote(control, text, attributes);
  if (!shown || attributes.disabled) return shown;
  const { row, rendering, place } = control.scope;
  const box = { name: noteName(place, "_shown", row, control.field), value: "", form: attributes.form };
  const label = { "data-use-shown": "", bind: "visible: false" };
  return shown + labelledBox(rendering, box, say(rendering.catalogue, "use_shown"), label);
}

/** Says that a stored list is posted in the order of its choices. A field with `options` has no order anyway. */
export function orderNote(control: BoundField, attributes: Data): string {
  const { field, scope, value } = control;
  const matters = !field.options && isAsStored(control) && toArray(value).length > 1;
  return matters ? note(noteName(scope.place, "_unordered", scope.row, field), "1", attributes) : "";
}

/** The types of input that post a blank for text that they cannot read. */
const BLANKS_BAD_TEXT = /^(number|date|time|datetime-local|month|week)$/;

function strictName({ field, scope: { row, rendering } }: BoundField): string {
  return noteName(rendering.root, "_strict", row, field);
}

function holdsStored({ scope: { row, rendering }, field, locked }: BoundField): boolean {
  return !rendering.isQuery && row.persisted && !isBlank(row.stored?.[field.name]) && !locked;
}

/** Whether this row's markup has a note from `unreadableNote`, which other rows must not copy. */
export function needsUnreadableNote(control: BoundField, type: string): boolean {
  if (!BLANKS_BAD_TEXT.test(type === "range" ? "number" : type) || !holdsStored(control)) return false;
  return isBlank(control.value) || !control.scope.rendering.strictNotes.has(strictName(control));
}

/**
 * Has the server ask before it takes a blank from such an input for a stored value's removal. The first note is given
 * once for all rows, because a row with a binding of this kind is bound at once.
 */
export function unreadableNote(control: BoundField, type: string): string {
  if (!BLANKS_BAD_TEXT.test(type) || !holdsStored(control)) return "";
  const { row, rendering, place } = control.scope;
  const name = strictName(control);
  const strict = rendering.strictNotes.has(name) ? "" : note(name, "1");
  rendering.strictNotes.add(name);
  // A page that answers a row button or Back shows no errors, so it has not asked.
  const asked = isBlank(control.value) && !(control.failed && !control.invalid);
  return strict + (asked ? note(noteName(place, "_emptied", row, control.field), "1") : "");
}
