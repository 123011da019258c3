import type { Choices } from "../../model/choices.js";
import type { Data } from "../../model/shape.js";
import { SCOPE } from "../control-helpers.js";
import { collectionChoices } from "../elements/collection.js";
import { type ChoiceBuilder, choiceGroup, type GroupOptions } from "../elements/group.js";
import { raw } from "../html.js";
import { tag, withClass } from "../tag.js";
import { CACHE, type ControlDefinition, type ControlInput } from "./define-control.js";

/** Separates simple_form's options for a control with choices from its HTML attributes. */
export function choiceSettings(input: ControlInput): {
  choices?: Choices;
  picked: unknown;
  shared: GroupOptions;
  attributes: Data;
} {
  const { selected, checked: picked = selected, includehidden, ...given } = input.attributes;
  // As in simple_form, `disabled` is true for the whole control, or the values that cannot be chosen.
  const disabled = typeof given.disabled === "boolean" ? undefined : given.disabled;
  const attributes = disabled === undefined ? given : { ...given, disabled: undefined };
  const shared = { disabled, includeHidden: includehidden as boolean | undefined };
  return { choices: collectionChoices(input.options), picked, shared, attributes };
}

/** The definition of a group of radio buttons or checkboxes. */
export function groupControl(type: "radio" | "checkbox"): ControlDefinition<Data> {
  return {
    layout: "group",
    [CACHE]: {},
    render(f, input) {
      const { name, theme } = input;
      const { choices, picked, shared, attributes } = choiceSettings(input);
      const layOut = (choice: ChoiceBuilder): string =>
        tag("div", withClass(theme.choice), `${choice.checkBox()}${choice.label(withClass(theme.choiceLabel))}`);
      const [options, htmlOptions] = [{ ...shared, checked: picked }, withClass(theme.choiceControl, attributes)];
      return raw(choiceGroup(f[SCOPE], type, name, { choices, options, htmlOptions, layOut }));
    },
  };
}
