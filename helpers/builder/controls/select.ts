import { choiceSettings } from "../inputs/choice-control.js";
import { CACHE, defineControl } from "../inputs/define-control.js";
import { withClass } from "../tag.js";

export const select = defineControl("select", {
  [CACHE]: { helper: "select" },
  render(f, input) {
    const { choices, picked, shared, attributes } = choiceSettings(input);
    const { prompt, includeBlank } = input.options;
    const blank = includeBlank ?? (prompt || input.field.list || attributes.multiple ? undefined : true);
    const options = { ...shared, selected: picked, prompt, includeBlank: blank };
    return f.select(input.name, choices, options, withClass(input.theme.select, attributes));
  },
});
