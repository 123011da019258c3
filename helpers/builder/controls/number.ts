import { defineControl } from "../define-control.js";
import { textControl } from "../text-control.js";

export const number = defineControl("number", textControl({ helper: "numberField", type: "number" }));
