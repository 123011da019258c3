import { defineControl } from "../define-control.js";
import { textControl } from "../text-control.js";

export const string = defineControl("string", textControl({ helper: "textField", type: "text" }));
