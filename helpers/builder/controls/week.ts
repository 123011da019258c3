import { defineControl } from "../inputs/define-control.js";
import { textControl } from "../inputs/text-control.js";

export const week = defineControl("week", textControl({ helper: "weekField", type: "week" }));
