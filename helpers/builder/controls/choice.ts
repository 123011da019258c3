import type { Choices } from "../../model/choices.js";
import type { Data } from "../../model/shape.js";
import { readBoolean } from "../../model/types/built-in.js";
import { checkOptions } from "../../model/usage-error.js";
import { escapeText } from "../html.js";
import type { Scope } from "../rendering.js";
import { flatten, startTag, tag, withClass } from "../tag.js";
import { Control, type ControlOptions } from "./control.js";
import { guessFrom, pickedTest, picksOf, postedText } from "./picks.js";
import { carriedPicks } from "./select.js";

/** Rails' options for a group of radio buttons or checkboxes, which come before its HTML attributes. */
export interface ChoiceGroupOptions {
  readonly checked?: unknown;
  /** Values that cannot be chosen. */
  readonly disabled?: unknown;
  /** False leaves out the hidden input by which the field can be emptied. */
  readonly includeHidden?: boolean;
}

/** Rails' id for a choice, numbered where two values would share it. A label asks again and gets the same. */
export function choiceId({ id, scope }: Control, text: string): string {
  const { choiceIds } = scope.rendering;
  const usual = `${id}_${text
    .replace(/[\s.]/g, "_")
    .replace(/[^-\p{L}\p{M}\p{N}_]/gu, "")
    .toLowerCase()}`;
  const sharing = choiceIds.get(usual) ?? [];
  if (!sharing.includes(text)) choiceIds.set(usual, [...sharing, text]);
  const at = sharing.includes(text) ? sharing.indexOf(text) : sharing.length;
  return at ? `${usual}--${at + 1}` : usual;
}

function hiddenTwin({ name, disabled = false, form }: Data, value: unknown): string {
  return startTag("input", { type: "hidden", name, value, disabled, form, autocomplete: "off" });
}

export function checkBox(
  scope: Scope,
  name: string,
  options: ControlOptions | undefined,
  on: unknown,
  off: unknown,
): string {
  const { multiple, includehidden = true, ...given } = flatten(options);
  const isSwitch = String(on) === "1" || on === true;
  const control = new Control(scope, name, isSwitch && !multiple ? { type: "boolean" } : guessFrom([on], !!multiple));
  const { field, value } = control;
  const several = multiple ?? field.list;
  const text = postedText(control, on);
  const checked = isSwitch && !several ? readBoolean(String(value)) === true : pickedTest(control)(on);
  const own = {
    type: "checkbox",
    value: text,
    checked,
    ...(several ? { name: `${control.name}[]`, id: choiceId(control, text) } : {}),
  };
  const attributes = control.attributes("checkbox", "checked", own, given);
  // In a list, the value for "unticked" would be posted as one more element.
  const twin = off === null || off === false || !includehidden ? "" : hiddenTwin(attributes, several ? "" : off);
  const carried =
    several && !control.locked
      ? carriedPicks(String(attributes.name), [{ label: "", text, picked: checked, attributes }])
      : "";
  return twin + carried + startTag("input", attributes) + control.after;
}

export function radioButton(scope: Scope, name: string, value: unknown, options?: ControlOptions): string {
  const control = new Control(scope, name, guessFrom([value], false));
  const text = postedText(control, value);
  const own = { type: "radio", value: text, checked: pickedTest(control)(value), id: choiceId(control, text) };
  return startTag("input", control.attributes("radio", "checked", own, options)) + control.after;
}

/** Radio buttons or checkboxes, each with its label. `themed` lays each pair out as `f.input` does. */
export function choiceGroup(
  scope: Scope,
  type: "radio" | "checkbox",
  name: string,
  {
    choices,
    options = {},
    htmlOptions,
    themed,
  }: { choices?: Choices; options?: ChoiceGroupOptions; htmlOptions?: ControlOptions; themed?: boolean },
): string {
  checkOptions("The options of a group (HTML attributes come after them)", options, [
    "checked",
    "disabled",
    "includeHidden",
  ]);
  const multiple = type === "checkbox";
  const { control, picks } = picksOf(scope, name, {
    choices,
    multiple,
    picked: options.checked,
    disabled: options.disabled,
  });
  const { theme } = scope.rendering;
  const given = flatten(htmlOptions);
  const shared = {
    name: given.name ?? control.name + (multiple ? "[]" : ""),
    disabled: given.disabled ?? control.locked,
    form: given.form,
  };
  const pairs = picks.map((pick) => {
    const own = { type, name: shared.name, value: pick.text, checked: pick.picked, id: choiceId(control, pick.text) };
    const attributes = control.attributes(type, "checked", own, { ...given, ...pick.attributes });
    const label = tag(
      "label",
      withClass(themed ? theme.choiceLabel : "", { for: attributes.id }),
      escapeText(pick.label),
    );
    const pair = startTag("input", attributes) + label;
    return themed ? tag("div", withClass(theme.choice), pair) : pair;
  });
  const emptier = options.includeHidden === false ? "" : hiddenTwin(shared, "");
  const carried = shared.disabled ? "" : carriedPicks(String(shared.name), picks);
  return emptier + carried + pairs.join("") + control.after;
}
