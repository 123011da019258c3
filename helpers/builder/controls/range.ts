import { defineControl } from "../inputs/define-control.js";
import { textControl } from "../inputs/text-control.js";

export const range = defineControl("range", textControl({ helper: "rangeField", type: "range", themed: "range" }));
