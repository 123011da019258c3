import { defineControl } from "../inputs/define-control.js";
import { textControl } from "../inputs/text-control.js";

export const date = defineControl("date", textControl({ helper: "dateField", type: "date" }));
