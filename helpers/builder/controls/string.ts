import { defineControl } from "../inputs/define-control.js";
import { textControl } from "../inputs/text-control.js";

export const string = defineControl("string", textControl({ helper: "textField", type: "text" }));
