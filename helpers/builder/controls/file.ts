import { defineControl } from "../inputs/define-control.js";
import { withClass } from "../tag.js";

export const file = defineControl("file", {
  render: (f, { name, attributes, theme }) => f.fileField(name, withClass(theme.input, attributes)),
});
