import { defineControl } from "../define-control.js";
import { textControl } from "../text-control.js";

export const month = defineControl("month", textControl({ helper: "monthField", type: "month" }));
