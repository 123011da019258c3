import { defineControl } from "../inputs/define-control.js";
import { textControl } from "../inputs/text-control.js";

export const number = defineControl("number", textControl({ helper: "numberField", type: "number" }));
