import { CACHE, defineControl } from "../define-control.js";
import { withClass } from "../tag.js";

export const checkbox = defineControl("checkbox", {
  layout: "checkbox",
  [CACHE]: true,
  render: (f, { name, attributes, theme }) => f.checkBox(name, withClass(theme.choiceControl, attributes)),
});
