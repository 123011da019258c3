import { CACHE, defineControl } from "../define-control.js";

export const hidden = defineControl("hidden", {
  layout: "bare",
  [CACHE]: "hidden",
  render: (f, { name, attributes }) => f.hiddenField(name, attributes),
});
