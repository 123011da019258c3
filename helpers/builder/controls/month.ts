import { defineControl } from "../inputs/define-control.js";
import { textControl } from "../inputs/text-control.js";

export const month = defineControl("month", textControl({ helper: "monthField", type: "month" }));
