import { CACHE, defineControl, TRAITS } from "../inputs/define-control.js";

export const hidden = defineControl("hidden", {
  layout: "bare",
  [CACHE]: { helper: "hiddenField", type: "hidden" },
  [TRAITS]: { unseen: true },
  render: (f, { name, attributes }) => f.hiddenField(name, attributes),
});
