import type { ChoiceJson } from "../../../model/wire/choices.js";
import type { FieldState } from "../../core/for-extras.js";
import { create } from "../../shared/elements.js";
import { addBox, boxesIn, emptyGroup } from "./boxes.js";

function replaceOptions(select: HTMLSelectElement, choices: readonly ChoiceJson[], picked: readonly string[]): void {
  const hasBlank = select.multiple || choices.some(({ value }) => !value);
  const blanks = hasBlank ? [] : [...select.options].filter(({ value }) => !value).slice(0, 1);
  // Without a blank, the browser would choose the first option for a visitor who never looked at it.
  if (!hasBlank && !blanks.length && !picked.length) blanks.push(create("option", { value: "", label: " " }));
  select.replaceChildren(...blanks);
  let group: HTMLOptGroupElement | undefined;
  for (const { value, label, attributes, group: name } of choices) {
    if (name !== group?.label)
      group = name === undefined ? name : select.appendChild(create("optgroup", { label: name }));
    (group ?? select).append(create("option", { ...attributes, value }, label));
  }
  for (const option of select.options) {
    option.selected = option.value ? picked.includes(option.value) : !picked.length && !select.multiple;
  }
}

function replaceBoxes(
  group: Element,
  field: FieldState,
  choices: readonly ChoiceJson[],
  picked: readonly string[],
): void {
  const focused = boxesIn(group).find((box) => box === document.activeElement);
  emptyGroup(group);
  const boxes = choices.map((choice) => addBox(group, field, choice, picked.includes(choice.value)));
  if (focused) (boxes.find(({ value }) => value === focused.value) ?? boxes[0])?.focus();
}

/** Puts other choices into a select or a group. `picked` must be among them, so that the field does not change. */
export function replaceChoices(
  control: Element,
  field: FieldState,
  choices: readonly ChoiceJson[],
  picked: readonly string[],
): void {
  if (control instanceof HTMLSelectElement) replaceOptions(control, choices, picked);
  else replaceBoxes(control, field, choices, picked);
}
