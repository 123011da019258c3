import { defineControl } from "../inputs/define-control.js";
import { textControl } from "../inputs/text-control.js";

export const time = defineControl("time", textControl({ helper: "timeField", type: "time" }));
