import { CACHE, defineControl } from "../inputs/define-control.js";

export const hidden = defineControl("hidden", {
  layout: "bare",
  [CACHE]: { helper: "hiddenField", type: "hidden" },
  render: (f, { name, attributes }) => f.hiddenField(name, attributes),
});
