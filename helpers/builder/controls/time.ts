import { defineControl } from "../define-control.js";
import { textControl } from "../text-control.js";

export const time = defineControl("time", textControl({ helper: "timeField", type: "time" }));
