import { defineControl } from "../define-control.js";
import { textControl } from "../text-control.js";

export const integer = defineControl("integer", textControl({ helper: "textField", type: "text", keypad: "numeric" }));
