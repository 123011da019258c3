import { defineControl } from "../inputs/define-control.js";
import { textControl } from "../inputs/text-control.js";

/** It is a text input, so that `1.234,50` can be typed. */
export const decimal = defineControl("decimal", textControl({ helper: "textField", type: "text", keypad: "decimal" }));
