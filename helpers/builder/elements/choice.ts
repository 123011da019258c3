import { type Data, memberOf } from "../../model/shape.js";
import { typeOf } from "../../model/types/type.js";
import { readBoolean } from "../../model/types/typed-text.js";
import { needsEmptier } from "../query-form.js";
import type { RowScope } from "../rendering.js";
import type { Guess } from "../subjects/subject.js";
import { flatten, hiddenInput, hiddenTwin, startTag } from "../tag.js";
import { BoundField, type ControlOptions } from "./bound-field.js";
import { orderNote, shownNote } from "./notes.js";
import { guessFrom, pickedTest, pickedTexts, postedText } from "./picks.js";
import { standIn } from "./stand-ins.js";

/**
 * What Rails adds to a control's id for a choice, numbered where another choice or a field would share the id.
 * A label asks again and gets the same, and so does every row of the model.
 */
export function choiceSuffix({ field, scope }: BoundField, text: string): string {
  const { shape } = scope.row;
  const slug = text
    .replace(/[\s.]/g, "_")
    .replace(/[^-\p{L}\p{M}\p{N}_]/gu, "")
    .toLowerCase();
  const usual = `${field.name}_${slug}`;
  const { choiceIds } = scope.rendering;
  const sharing = choiceIds.get(`${shape.name} ${usual}`) ?? new Map<string, number>();
  const choice = `${field.name} ${text}`;
  // A slug that ends like a numbered id, a hint's or an error's is numbered too, so it cannot be taken for one.
  const taken = !!memberOf(shape, usual) || /-(-\d{1,15}|hint|error)$/.test(slug);
  const number = sharing.get(choice) ?? sharing.size + (taken ? 2 : 1);
  choiceIds.set(`${shape.name} ${usual}`, sharing.set(choice, number));
  return number > 1 ? `_${slug}--${number}` : `_${slug}`;
}

function isTicked(control: BoundField, on: unknown): boolean {
  const { value } = control;
  if (typeof value === "boolean") return value === (readBoolean(String(on)) ?? true);
  return String(on) === "1" || on === true ? readBoolean(String(value)) === true : pickedTest(control)(on);
}

/** The server knows `0` as what an unticked box makes of a stored null. Any other word for false would be an answer. */
function untickedText(control: BoundField, off: unknown): string {
  const { field, scope } = control;
  const text = postedText(control, off);
  const isUnanswered = typeOf(field).boolean && scope.row.persisted && scope.row.stored?.[field.name] === null;
  return isUnanswered && readBoolean(text) === false ? "0" : text;
}

function guessForBox(on: unknown, multiple: unknown): Guess {
  if (multiple) return guessFrom([on], true);
  return String(on) === "1" || on === true ? { type: "boolean" } : {};
}

/** The lists of each row that have their stand-ins. The first box gives them, so that the markup grows only once. */
const carriedLists = new WeakMap<RowScope, Set<string>>();

/** A list that is shown as single boxes posts the values that none of them offers in hidden inputs. */
function unofferedValues(control: BoundField, { name, disabled, form }: Data): string {
  const { scope, field } = control;
  const carried = carriedLists.get(scope) ?? new Set();
  if (!scope.rendering.subject.isParsed || disabled || carried.has(field.name)) return "";
  carriedLists.set(scope, carried.add(field.name));
  return pickedTexts(control)
    .map((text) => standIn(scope, hiddenTwin({ name, form }, text)))
    .join("");
}

export function checkBox(
  scope: RowScope,
  name: string,
  options: ControlOptions | undefined,
  on: unknown,
  off: unknown,
): string {
  const { multiple, includehidden, ...given } = flatten(options);
  const control = new BoundField(scope, name, guessForBox(on, multiple));
  const several = multiple ?? control.field.list;
  if (several) control.expectList("one of several checkboxes");
  const text = postedText(control, on);
  const own = {
    type: "checkbox",
    value: text,
    checked: several ? pickedTest(control)(on) : isTicked(control, on),
    ...(several ? { name: `${control.name}[]`, id: control.id + choiceSuffix(control, text) } : {}),
  };
  const attributes = control.attributes("checkbox", "checked", own, given);
  // In a list, the value for "unticked" would be posted as one more element.
  const offText = several ? "" : untickedText(control, off);
  const twin =
    off === null || !(includehidden ?? needsEmptier(scope.rendering, control.field))
      ? ""
      : hiddenTwin(attributes, offText);
  const carried = several && attributes.checked && given.disabled ? hiddenInput(String(attributes.name), text) : "";
  const posted = attributes.checked ? text : offText;
  const known = several || "checked" in given || (typeOf(control.field).boolean && posted === "0");
  const note = known || !(attributes.checked || twin) ? "" : shownNote(control, posted, attributes);
  return (
    (several ? unofferedValues(control, attributes) + orderNote(control, attributes) : note) +
    twin +
    carried +
    startTag("input", attributes) +
    control.after
  );
}

export function radioButton(scope: RowScope, name: string, value: unknown, options?: ControlOptions): string {
  const control = new BoundField(scope, name, guessFrom([value], false));
  const text = postedText(control, value);
  const id = control.id + choiceSuffix(control, text);
  const own = { type: "radio", value: text, checked: pickedTest(control)(value), id };
  return startTag("input", control.attributes("radio", "checked", own, flatten(options))) + control.after;
}
