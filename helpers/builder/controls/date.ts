import { defineControl } from "../define-control.js";
import { textControl } from "../text-control.js";

export const date = defineControl("date", textControl({ helper: "dateField", type: "date" }));
