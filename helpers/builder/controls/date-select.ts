import { SCOPE } from "../control-helpers.js";
import { ownOptions } from "../elements/date-parts.js";
import { DATE_SELECT_OPTIONS, dateSelect as selects } from "../elements/date-select.js";
import { raw } from "../html.js";
import { defineControl } from "../inputs/define-control.js";
import { withClass } from "../tag.js";

const { prompt: _prompt, includeBlank: _includeBlank, ...OWN } = DATE_SELECT_OPTIONS;
const [defaults, read] = ownOptions(OWN);

export const dateSelect = defineControl("dateSelect", {
  layout: "group",
  options: defaults,
  render(f, { name, options, attributes, theme }) {
    const { prompt, includeBlank = true } = options;
    const all = { ...read(options), prompt, includeBlank };
    return raw(selects(f[SCOPE], name, all, withClass(theme.select, attributes), true));
  },
});
