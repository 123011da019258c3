import { defineControl } from "../define-control.js";
import { textControl } from "../text-control.js";

export const week = defineControl("week", textControl({ helper: "weekField", type: "week" }));
