import { defineControl, TRAITS } from "../inputs/define-control.js";
import { textControl } from "../inputs/text-control.js";

export const textarea = defineControl("textarea", {
  ...textControl({ helper: "textArea", type: "textarea" }),
  [TRAITS]: { takesLines: true },
});
