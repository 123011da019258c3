import { defineControl } from "../define-control.js";
import { textControl } from "../text-control.js";

export const textarea = defineControl("textarea", textControl({ helper: "textArea", type: "textarea" }));
