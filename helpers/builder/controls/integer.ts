import { defineControl } from "../inputs/define-control.js";
import { textControl } from "../inputs/text-control.js";

export const integer = defineControl("integer", textControl({ helper: "textField", type: "text", keypad: "numeric" }));
