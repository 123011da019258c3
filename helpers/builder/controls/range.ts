import { defineControl } from "../define-control.js";
import { textControl } from "../text-control.js";

export const range = defineControl("range", textControl({ helper: "rangeField", type: "range", themed: "range" }));
