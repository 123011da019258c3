import { CACHE, defineControl } from "../inputs/define-control.js";
import { withClass } from "../tag.js";

export const checkbox = defineControl("checkbox", {
  layout: "checkbox",
  [CACHE]: { helper: "checkBox" },
  render: (f, { name, attributes, theme }) => f.checkBox(name, withClass(theme.choiceControl, attributes)),
});
